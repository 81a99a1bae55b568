---
- name: Install from the wheel
  when: srte_controller_wheel | length > 0
  block:
    - name: Create the folder for the wheel
      ansible.builtin.file:
        path: "{{ srte_controller_venv }}/wheels"
        state: directory
        mode: "0755"

    - name: Copy the wheel
      ansible.builtin.copy:
        src: "{{ srte_controller_wheel }}"
        dest: "{{ srte_controller_venv }}/wheels/"
        mode: "0644"
      register: controller_copy
      notify: Restart the controller

    # pip would skip a new wheel that has the version of the installed one.
    - name: Install the wheel
      ansible.builtin.pip:
        name: "{{ srte_controller_venv }}/wheels/{{ srte_controller_wheel | basename }}"
        state: "{{ 'forcereinstall' if controller_copy is changed else 'present' }}"
        virtualenv: "{{ srte_controller_venv }}"
        virtualenv_command: "{{ srte_controller_python }} -m venv"
        extra_args: "{{ srte_controller_pip_arguments or omit }}"
        umask: "0022"
      when: not ansible_check_mode
      notify: Restart the controller

- name: Use what is installed
  when: srte_controller_wheel | length == 0
  block:
    - name: Look for srte
      ansible.builtin.stat:
        path: "{{ srte_controller_venv }}/bin/srte"
      register: controller_program

    - name: Insist on srte
      ansible.builtin.assert:
        that: controller_program.stat.exists
        fail_msg: >-
          {{ srte_controller_venv }}/bin/srte does not exist. Build a wheel in the project's folder with
          "pip wheel --no-deps .", and name it in srte_controller_wheel.
        quiet: true

- name: Put srte on the path
  ansible.builtin.file:
    src: "{{ srte_controller_venv }}/bin/srte"
    dest: "{{ srte_controller_link }}"
    state: link
    force: "{{ ansible_check_mode }}" # check mode has not installed the target
  when: srte_controller_link | length > 0

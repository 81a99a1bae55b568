---
- name: Create the user
  ansible.builtin.user:
    name: "{{ srte_controller_user }}"
    system: true
    home: "{{ srte_controller_home }}"
    shell: /bin/sh # a deploy logs in as this user to run the relay
  when: srte_controller_create_user

- name: Install srte
  ansible.builtin.import_tasks: install.yml

- name: Create the state folder
  ansible.builtin.file:
    path: "{{ srte_controller_state }}"
    state: directory
    owner: "{{ srte_controller_user }}"
    mode: "0700"

- name: Create the folder for secrets
  ansible.builtin.file:
    path: "{{ srte_controller_secrets_dir }}"
    state: directory
    mode: "0755"
  when: srte_controller_secrets | length > 0

- name: Write the TCP MD5 secrets
  ansible.builtin.copy:
    content: "{{ item.value }}"
    dest: "{{ srte_controller_secrets_dir }}/{{ item.key }}"
    owner: "{{ srte_controller_user }}"
    mode: "0400"
  loop: "{{ srte_controller_secrets | dict2items }}"
  no_log: true
  diff: false

- name: Write the unit
  ansible.builtin.template:
    src: srte-controller.service.j2
    dest: "{{ srte_controller_unit_dir }}/{{ srte_controller_service }}.service"
    mode: "0644"
  notify: Restart the controller

# Check mode has written no unit for systemd to find.
- name: Run the controller
  when: srte_controller_start and not ansible_check_mode
  block:
    - name: Restart it now if it has changed
      ansible.builtin.meta: flush_handlers

    - name: Enable and start the service
      ansible.builtin.systemd_service:
        name: "{{ srte_controller_service }}"
        enabled: true
        state: started

    - name: Wait until it answers
      ansible.builtin.command:
        argv: ["{{ srte_controller_venv }}/bin/srte", controller, status, --state, "{{ srte_controller_state }}"]
      register: controller_status
      until: controller_status.rc == 0
      retries: 30
      delay: 2
      changed_when: false

---
- name: Gather SR Policy into an intent
  hosts: headends
  gather_facts: false
  strategy: linear  # one task serves all hosts, whatever ansible.cfg prefers
  tasks:
    - name: Read the routers and write the intent
      srte.policy.gather:
        dest: "{{ srte_intent | mandatory('Name the file to write with -e srte_intent=FILE') }}"
        force: "{{ srte_force | default(omit) }}"
        skip_unreachable: "{{ srte_skip_unreachable | default(omit) }}"
        files: "{{ srte_files | default(omit) }}"
        platform: "{{ srte_file_platform | default(omit) }}"
        router_ids: "{{ srte_router_ids | default(omit) }}"
        asn: "{{ srte_asn | default(omit) }}"
        controller_id: "{{ srte_controller_id | default(omit) }}"
        code_points: "{{ srte_code_points | default(omit) }}"
        concurrency: "{{ srte_concurrency | default(omit) }}"
      run_once: true
      vars:
        ansible_connection: local
        ansible_become: false

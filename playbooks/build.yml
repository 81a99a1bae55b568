---
- name: Build SR Policy
  hosts: headends
  gather_facts: false
  strategy: linear  # one task serves all hosts, whatever ansible.cfg prefers
  tasks:
    - name: Write the configurations and the updates
      srte.policy.build:
        intent: "{{ srte_intent | mandatory('Name the intent with -e srte_intent=PATH') }}"
        schemas: "{{ srte_schemas | default(omit) }}"
        jinja: "{{ srte_jinja | default(omit) }}"
        output: "{{ srte_output | default(omit) }}"
        pcap: "{{ srte_pcap | default(omit) }}"
        json: "{{ srte_json | default(omit) }}"
      run_once: true
      vars:
        ansible_connection: local
        ansible_become: false

---
- name: Validate SR Policy
  hosts: headends
  gather_facts: false
  strategy: linear  # one task serves all hosts, whatever ansible.cfg prefers
  tasks:
    - name: Check the intent
      srte.policy.validate:
        intent: "{{ srte_intent | mandatory('Name the intent with -e srte_intent=PATH') }}"
        schemas: "{{ srte_schemas | default(omit) }}"
        jinja: "{{ srte_jinja | default(omit) }}"
      run_once: true
      vars:
        ansible_connection: local
        ansible_become: false

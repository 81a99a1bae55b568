---
- name: Deploy SR Policy
  hosts: headends
  gather_facts: false
  strategy: linear  # one task serves all hosts, whatever ansible.cfg prefers
  serial: "{{ srte_serial | default(0) }}"
  tasks:
    - name: Run the role
      ansible.builtin.import_role:
        name: srte.policy.deploy
        rolespec_validate: false  # its module checks the same options, once for all hosts

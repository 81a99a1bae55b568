---
- name: Send the same XML the usual way
  hosts: headends
  gather_facts: false
  connection: ansible.netcommon.netconf
  tasks:
    - name: Configure the templates
      ansible.netcommon.netconf_config:
        content: "{{ lookup('ansible.builtin.file', configuration) }}"

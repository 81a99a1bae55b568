---
- name: Compare the routers with the intent
  srte.policy.verify:
    intent: "{{ srte_intent | mandatory('Name the intent with -e srte_intent=PATH') }}"
    schemas: "{{ srte_schemas | default(omit) }}"
    jinja: "{{ srte_jinja | default(omit) }}"
    require_observed: "{{ srte_require_observed | default(omit) }}"
    concurrency: "{{ srte_concurrency | default(omit) }}"
  # We open our own sessions, so Ansible needs no connection plugin, whatever the inventory says.
  vars: &no_connection
    ansible_connection: local
    ansible_become: false
  run_once: true
  register: srte_verification
  failed_when: srte_verification.headends is undefined

- name: Report each router's result
  srte.policy.recap:
    result: "{{ srte_verification.headends[inventory_hostname] }}"
  vars: *no_connection
  register: srte_result

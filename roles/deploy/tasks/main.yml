---
- name: Roll the intent out
  srte.policy.deploy:
    intent: "{{ srte_intent | mandatory('Name the intent with -e srte_intent=PATH') }}"
    schemas: "{{ srte_schemas | default(omit) }}"
    jinja: "{{ srte_jinja | default(omit) }}"
    output: "{{ srte_output | default(omit) }}"
    backups: "{{ srte_backups | default(omit) }}"
    digest: "{{ srte_digest | default(omit) }}"
    adopt: "{{ srte_adopt | default(omit) }}"
    skip_unreachable: "{{ srte_skip_unreachable | default(omit) }}"
    decommission: "{{ srte_decommission | default(omit) }}"
    max_removal: "{{ srte_max_removal | default(omit) }}"
    remove_unverified: "{{ srte_remove_unverified | default(omit) }}"
    confirm_timeout: "{{ srte_confirm_timeout | default(omit) }}"
    wait_timeout: "{{ srte_wait_timeout | default(omit) }}"
    settle_time: "{{ srte_settle_time | default(omit) }}"
    concurrency: "{{ srte_concurrency | default(omit) }}"
  # We open our own sessions, so Ansible needs no connection plugin, whatever the inventory says.
  vars: &no_connection
    ansible_connection: local
    ansible_become: false
  run_once: true
  register: srte_rollout
  changed_when:  # only if no router will show the change
    - srte_rollout.controller | default([]) | length > 0
    - srte_rollout.headends.values() | selectattr('changed') | list == []
  failed_when: srte_rollout.headends is undefined

- name: Report each router's result
  srte.policy.recap:
    result: "{{ srte_rollout.headends[inventory_hostname] }}"
  vars: *no_connection
  register: srte_result

---
# Peers that agreed to graceful restart keep the routes meanwhile.
- name: Restart the controller
  ansible.builtin.systemd_service:
    name: "{{ srte_controller_service }}"
    state: restarted
    daemon_reload: true
  when: srte_controller_start and not ansible_check_mode

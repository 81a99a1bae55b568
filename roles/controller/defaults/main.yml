---
# meta/argument_specs.yml describes each of these.
srte_controller_wheel: ""
srte_controller_venv: /opt/srte
srte_controller_python: python3
srte_controller_pip_arguments: ""
srte_controller_link: /usr/local/bin/srte
srte_controller_user: srte
srte_controller_home: /var/lib/srte
srte_controller_state: "{{ srte_controller_home }}/controller"
srte_controller_secrets: {}
srte_controller_secrets_dir: /etc/srte
srte_controller_service: srte-controller
srte_controller_unit_dir: /etc/systemd/system
srte_controller_create_user: true
srte_controller_start: true

---
argument_specs:
  main:
    short_description: Install the SR Policy controller as a systemd service
    description:
      - Runs C(srte controller run) under a user of its own. Use it with C(become).
      - The controller gets its identity, peers and routes from the first deploy, not from this role.
    options:
      srte_controller_wheel:
        type: str
        default: ""
        description: A wheel of srte-policy on the Ansible machine. If empty, the virtual environment must have srte.
      srte_controller_venv:
        type: path
        default: /opt/srte
        description: The virtual environment that holds srte.
      srte_controller_python:
        type: str
        default: python3
        description: The Python that makes the virtual environment, 3.11 or later.
      srte_controller_pip_arguments:
        type: str
        default: ""
        description: More arguments for C(pip install), such as C(--no-index --find-links DIR).
      srte_controller_link:
        type: str
        default: /usr/local/bin/srte
        description: A link to the command, so that a deploy over SSH finds it. If empty, none is made.
      srte_controller_user:
        type: str
        default: srte
        description: The user that runs the controller. Only this user and root can control it.
      srte_controller_home:
        type: path
        default: /var/lib/srte
        description: That user's home folder.
      srte_controller_state:
        type: path
        default: "{{ srte_controller_home }}/controller"
        description: The state folder. A deploy reads the same variable.
      srte_controller_secrets:
        type: dict
        default: {}
        no_log: true
        description: TCP MD5 secrets by file name. A peer's C(password-file) is the path of one of those files.
      srte_controller_secrets_dir:
        type: path
        default: /etc/srte
        description: The folder of those files.
      srte_controller_service:
        type: str
        default: srte-controller
        description: The name of the systemd service.
      srte_controller_unit_dir:
        type: path
        default: /etc/systemd/system
        description: Where the unit file goes.
      srte_controller_create_user:
        type: bool
        default: true
        description: Whether to create the user. Turn it off if accounts are managed elsewhere.
      srte_controller_start:
        type: bool
        default: true
        description: Whether to enable, start and restart the service. Turn it off to build an image.

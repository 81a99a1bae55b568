"""The BGP daemon that holds and advertises the routes (daemon.Daemon), and its client (client.ControllerClient)."""

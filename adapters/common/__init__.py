"""What the hosts' bindings share."""

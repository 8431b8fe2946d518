"""What a constraint is made of: a description for the hosts, and a compiled filter."""

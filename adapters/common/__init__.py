"""What the hosts share: the signatures of the constraints, and the checks of variables and of host versions."""

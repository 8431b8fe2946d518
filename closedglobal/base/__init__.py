"""What every layer uses: checks of arguments, limits, the deadline, flat memory and unlabelled transactions."""

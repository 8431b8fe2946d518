"""What every layer uses: checks of arguments, limits, flat memory and unlabelled transactions."""

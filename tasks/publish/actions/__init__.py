"""The list of what to do, so that an earlier plan becomes this one."""

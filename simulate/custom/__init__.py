"""The simulation of users' own statistics, whose functions are plain Python."""

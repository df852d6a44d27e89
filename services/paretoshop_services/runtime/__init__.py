"""What makes a process of a servicer: its port, guard, health, metrics and end."""

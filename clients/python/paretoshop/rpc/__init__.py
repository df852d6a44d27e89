"""What both ends of a call share: messages, channels and the services' configuration."""

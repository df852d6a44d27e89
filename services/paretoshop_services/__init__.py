"""The four services. Their gRPC API is public; nothing in this package is."""

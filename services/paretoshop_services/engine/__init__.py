"""The search kernels: numpy and numba only, with no gRPC and no I/O."""

"""Runs the four services as child processes."""

from paretoshop._cluster.cluster import Cluster, PrivateCluster

__all__ = ["Cluster", "PrivateCluster"]

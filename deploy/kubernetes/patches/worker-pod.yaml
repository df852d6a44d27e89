# How a worker is replaced without a stall.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker-pod
spec:
  strategy:
    type: RollingUpdate
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  template:
    spec:
      # The sleep counts against it, and then a worker takes up to 10 s to drain.
      terminationGracePeriodSeconds: 60
      containers:
        - name: paretoshop
          lifecycle:
            # The cluster's DNS may give only the old pod's address for 30 s more, so it serves on.
            # A command, because the action `sleep` needs Kubernetes 1.30.
            preStop:
              exec:
                command: [sleep, "40"]

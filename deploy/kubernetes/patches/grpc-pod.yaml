# Probes and metrics of the four services. The image serves health alone on port 50050, always
# without TLS, which the kubelet's gRPC probes cannot speak.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: grpc-pod
spec:
  template:
    spec:
      containers:
        - name: paretoshop
          env:
            - name: PARETOSHOP_METRICS_PORT
              value: "9090"
          ports:
            - name: metrics
              containerPort: 9090
          # On another model of CPU than built the image, a worker first compiles its kernels.
          startupProbe:
            grpc:
              port: 50050
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 300
          readinessProbe:
            grpc:
              port: 50050
            periodSeconds: 5
            timeoutSeconds: 5
          livenessProbe:
            grpc:
              port: 50050
              service: liveness
            periodSeconds: 20
            timeoutSeconds: 10

apiVersion: v1
kind: Service
metadata:
  name: local-search
spec:
  # Headless: the name resolves to every ready pod, and gRPC balances calls over them.
  clusterIP: None
  selector:
    app.kubernetes.io/component: local-search
  ports:
    - name: grpc
      port: 50054
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: local-search
spec:
  selector:
    matchLabels:
      app.kubernetes.io/component: local-search
  template:
    metadata:
      labels:
        app.kubernetes.io/component: local-search
    spec:
      containers:
        - name: paretoshop
          args: [serve, local-search]
          ports:
            - name: grpc
              containerPort: 50054
          resources:
            requests: {cpu: 250m, memory: 256Mi}
            limits: {cpu: "2", memory: 2Gi}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: local-search
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: local-search}
  minReplicas: 1
  maxReplicas: 16
  metrics:
    - type: Resource
      resource:
        name: cpu
        # Not a share of the request, which is far below what a busy pod uses.
        target: {type: AverageValue, averageValue: 1200m}

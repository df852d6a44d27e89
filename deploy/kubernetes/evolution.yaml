apiVersion: v1
kind: Service
metadata:
  name: evolution
spec:
  # Headless: the name resolves to every ready pod, and gRPC balances calls over them.
  clusterIP: None
  selector:
    app.kubernetes.io/component: evolution
  ports:
    - name: grpc
      port: 50053
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: evolution
spec:
  selector:
    matchLabels:
      app.kubernetes.io/component: evolution
  template:
    metadata:
      labels:
        app.kubernetes.io/component: evolution
    spec:
      containers:
        - name: paretoshop
          args: [serve, evolution]
          ports:
            - name: grpc
              containerPort: 50053
          resources:
            requests: {cpu: 50m, memory: 256Mi}
            limits: {cpu: "1", memory: 2Gi}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: evolution
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: evolution}
  minReplicas: 1
  maxReplicas: 4
  metrics:
    - type: Resource
      resource:
        name: cpu
        # Not a share of the request, which is far below what a busy pod uses.
        target: {type: AverageValue, averageValue: 300m}

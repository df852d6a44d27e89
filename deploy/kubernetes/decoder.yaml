apiVersion: v1
kind: Service
metadata:
  name: decoder
spec:
  # Headless: the name resolves to every ready pod, and gRPC balances calls over them.
  clusterIP: None
  selector:
    app.kubernetes.io/component: decoder
  ports:
    - name: grpc
      port: 50052
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: decoder
spec:
  selector:
    matchLabels:
      app.kubernetes.io/component: decoder
  template:
    metadata:
      labels:
        app.kubernetes.io/component: decoder
    spec:
      containers:
        - name: paretoshop
          args: [serve, decoder]
          ports:
            - name: grpc
              containerPort: 50052
          resources:
            requests: {cpu: 50m, memory: 256Mi}
            limits: {cpu: "1", memory: 2Gi}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: decoder
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: decoder}
  minReplicas: 1
  maxReplicas: 4
  metrics:
    - type: Resource
      resource:
        name: cpu
        # Not a share of the request, which is far below what a busy pod uses.
        target: {type: AverageValue, averageValue: 300m}

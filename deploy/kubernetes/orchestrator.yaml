apiVersion: v1
kind: Service
metadata:
  name: orchestrator
# Not headless: its name must resolve while the pod restarts, or clients back off for minutes.
spec:
  selector:
    app.kubernetes.io/component: orchestrator
  ports:
    - name: grpc
      port: 50051
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: orchestrator
spec:
  # A run lives in one orchestrator's database, so replicas cannot stand in for each other.
  replicas: 1
  serviceName: orchestrator
  selector:
    matchLabels:
      app.kubernetes.io/component: orchestrator
  template:
    metadata:
      labels:
        app.kubernetes.io/component: orchestrator
    spec:
      containers:
        - name: paretoshop
          args: [serve, orchestrator]
          env:
            - name: PARETOSHOP_STATE
              value: /var/lib/paretoshop/state
            - name: PARETOSHOP_DECODER
              value: decoder:50052
            - name: PARETOSHOP_EVOLUTION
              value: evolution:50053
            - name: PARETOSHOP_LOCAL_SEARCH
              value: local-search:50054
          ports:
            - name: grpc
              containerPort: 50051
          resources:
            requests: {cpu: 200m, memory: 512Mi}
            limits: {memory: 4Gi}
          volumeMounts:
            - name: state
              mountPath: /var/lib/paretoshop
  volumeClaimTemplates:
    - metadata:
        name: state
      spec:
        # This takes the cluster's default StorageClass. Without one, name yours:
        # storageClassName: NAME
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 10Gi

apiVersion: v1
kind: Service
metadata:
  name: dashboard
spec:
  selector:
    app.kubernetes.io/component: dashboard
  ports:
    - name: http
      port: 8050
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: dashboard
spec:
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/component: dashboard
  template:
    metadata:
      labels:
        app.kubernetes.io/component: dashboard
    spec:
      containers:
        - name: paretoshop
          args: [dashboard, --port, "8050", --server, "orchestrator:50051"]
          env:
            - name: NAMESPACE
              valueFrom:
                fieldRef: {fieldPath: metadata.namespace}
            # The names of the Service. Add that of an Ingress.
            - name: PARETOSHOP_ALLOWED_HOST
              value: >-
                dashboard
                dashboard.$(NAMESPACE)
                dashboard.$(NAMESPACE).svc
                dashboard.$(NAMESPACE).svc.cluster.local
          ports:
            - name: http
              containerPort: 8050
          readinessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 20
            timeoutSeconds: 10
          resources:
            requests: {cpu: 50m, memory: 256Mi}
            limits: {memory: 2Gi}

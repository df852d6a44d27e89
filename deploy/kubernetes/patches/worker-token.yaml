# The secret between the orchestrator and the workers.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker-token
spec:
  template:
    spec:
      containers:
        - name: paretoshop
          env:
            - name: PARETOSHOP_WORKER_TOKEN_FILE
              value: /etc/paretoshop/worker-token/token
          volumeMounts:
            - name: worker-token
              mountPath: /etc/paretoshop/worker-token
              readOnly: true
      volumes:
        - name: worker-token
          secret:
            secretName: paretoshop-worker-token

# The planners' token. A whole folder is mounted, since a file with subPath is never updated.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: token
spec:
  template:
    spec:
      containers:
        - name: paretoshop
          env:
            - name: PARETOSHOP_TOKEN_FILE
              value: /etc/paretoshop/token/token
          volumeMounts:
            - name: token
              mountPath: /etc/paretoshop/token
              readOnly: true
      volumes:
        - name: token
          secret:
            secretName: paretoshop-token

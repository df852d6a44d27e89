# What all pods share: the image, and no privileges.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: every-pod
spec:
  template:
    spec:
      automountServiceAccountToken: false
      # Service links are environment variables, and so are paretoshop's flags.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: paretoshop
          image: paretoshop
          env:
            - name: PARETOSHOP_HOST
              value: 0.0.0.0
            # There is no TLS between the pods. A token is still required of every caller.
            - name: PARETOSHOP_INSECURE
              value: "true"
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: tmp
              mountPath: /tmp
      volumes:
        - name: tmp
          emptyDir: {}

# Tokens with names and rights, besides the planners' one.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: orchestrator
spec:
  template:
    spec:
      containers:
        - name: paretoshop
          env:
            - name: PARETOSHOP_TOKENS
              value: /etc/paretoshop/named-tokens/tokens.toml
          volumeMounts:
            - name: named-tokens
              mountPath: /etc/paretoshop/named-tokens
              readOnly: true
      volumes:
        - name: named-tokens
          secret:
            secretName: paretoshop-named-tokens

# See docs/deployment.md. The Secret paretoshop-token is yours to create.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: paretoshop

labels:
  - pairs:
      app.kubernetes.io/name: paretoshop
    includeSelectors: true

images:
  - name: paretoshop
    newTag: 0.2.0

resources:
  - orchestrator.yaml
  - decoder.yaml
  - evolution.yaml
  - local-search.yaml
  - dashboard.yaml
  - network-policy.yaml

patches:
  - path: patches/every-pod.yaml
    target:
      kind: Deployment|StatefulSet
  - path: patches/grpc-pod.yaml
    target:
      kind: Deployment|StatefulSet
      name: orchestrator|decoder|evolution|local-search

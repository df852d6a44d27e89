# See docs/deployment.md. The cluster needs a default StorageClass, or one named in orchestrator.yaml.
# The Secrets paretoshop-token and paretoshop-worker-token are yours to create, also for an upgrade.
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
  - path: patches/worker-pod.yaml
    target:
      kind: Deployment
      name: decoder|evolution|local-search
  - path: patches/token.yaml
    target:
      kind: Deployment|StatefulSet
      name: orchestrator|dashboard
  - path: patches/worker-token.yaml
    target:
      kind: Deployment|StatefulSet
      name: orchestrator|decoder|evolution|local-search
  # For named tokens, create the Secret paretoshop-named-tokens, and add:
  # - path: patches/named-tokens.yaml

# A sweep on Kubernetes, for KubeRay 1.6 or later. Put in your image and bucket, and then:
#   kubectl create secret generic crewsched-s3 --from-literal=AWS_ACCESS_KEY_ID=... --from-literal=AWS_SECRET_ACCESS_KEY=...
#   kubectl apply -f jobs/rayjob.yaml
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: crewsched-sweep
spec:
  entrypoint: crewsched solve -m experiment=thesis 'out=s3://BUCKET/thesis?region=sa-east-1'
  runtimeEnvYAML: |
    env_vars:
      RAY_JOB_STOP_WAIT_TIME_S: "20"
  backoffLimit: 3 # each retry gets a new cluster, skips the finished runs and resumes the others
  shutdownAfterJobFinishes: true
  rayClusterSpec:
    rayVersion: "2.61.0"
    authOptions:
      mode: token # KubeRay makes the token and gives it to the pods
    headGroupSpec:
      serviceType: ClusterIP # the dashboard is reached with kubectl port-forward only
      rayStartParams:
        num-cpus: "0" # no islands here
      template:
        spec:
          containers:
            - name: head
              image: &image REGISTRY/crewsched:0.1.0
              envFrom:
                - secretRef: {name: crewsched-s3} # only the driver writes
              resources:
                requests: {cpu: "2", memory: 8Gi}
                limits: {cpu: "2", memory: 8Gi}
    workerGroupSpecs:
      - groupName: islands # may run on spot nodes: add your cloud's nodeSelector and tolerations
        replicas: 4
        minReplicas: 4
        maxReplicas: 4
        rayStartParams: {}
        template:
          spec:
            containers:
              - name: worker
                image: *image
                resources:
                  requests: {cpu: "8", memory: 8Gi}
                  limits: {cpu: "8", memory: 8Gi}

# One night's run on Kubernetes, for KubeRay 1.5.1 or later: it makes a cluster, plans, and
# removes the cluster. It has not run on a real cloud. Fill in the values in capitals;
# docs/operations.md says how to make the image.

apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: islands
spec:
  # Exit status 3 says that the plans are written but a box is left. That needs no second try.
  entrypoint: >-
    sh -c 'islands solve s3://BUCKET/orders.csv --config s3://BUCKET/depot.toml
    --out s3://BUCKET/runs/tonight --address auto --until 05:00 --max-workers 256
    || test $? -eq 3'
  # If the head is lost, a new cluster resumes from the bucket. A try that begins after the
  # deadline would plan for the next morning, so the whole job is ended after ten hours.
  backoffLimit: 3
  activeDeadlineSeconds: 36000
  shutdownAfterJobFinishes: true
  ttlSecondsAfterFinished: 300
  rayClusterSpec:
    rayVersion: "2.61.0"
    authOptions:
      mode: token
    enableInTreeAutoscaling: true
    autoscalerOptions:
      idleTimeoutSeconds: 60
    headGroupSpec:
      # No islands here: its cores are for the driver and the coordinator.
      rayStartParams: { num-cpus: "0" }
      template:
        spec:
          # It must read and write the bucket, and have the rights that Ray's autoscaler needs.
          serviceAccountName: islands
          terminationGracePeriodSeconds: 120
          containers:
            - name: head
              image: IMAGE_WITH_ISLANDS
              env:
                - { name: TZ, value: Europe/Amsterdam } # The clock that --until reads.
                - { name: RAY_JOB_STOP_WAIT_TIME_S, value: "900" }
                - { name: RAY_USAGE_STATS_ENABLED, value: "0" }
                - { name: RAY_USAGE_STATS_REPORT_URL, value: "http://127.0.0.1:9" }
              resources:
                requests: { cpu: "4", memory: 8Gi }
                limits: { cpu: "4", memory: 8Gi }
    workerGroupSpecs:
      - groupName: islands
        replicas: 0
        minReplicas: 0
        maxReplicas: 16
        rayStartParams: {}
        template:
          spec:
            # These pods may be taken away at any time: add your spot nodes' selector here.
            containers:
              - name: worker
                image: IMAGE_WITH_ISLANDS
                resources:
                  requests: { cpu: "16", memory: 12Gi }
                  limits: { cpu: "16", memory: 12Gi }

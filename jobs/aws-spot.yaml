# A Ray cluster on AWS: an on-demand head that drives and writes, and spot workers that search.
# Put in the image: this prints its id. A `resolve:ssm:` name would not do, since the head starts the workers, and the
# role that Ray gives it may not read SSM. A fixed id also gives every later node the same Python.
#   aws ssm get-parameter --region sa-east-1 --query Parameter.Value --output text \
#     --name /aws/service/canonical/ubuntu/server/24.04/stable/current/amd64/hvm/ebs-gp3/ami-id
# Then, from the root of a clone, after pip install '.[cluster]' boto3:
#   ray up jobs/aws-spot.yaml
#   ray dashboard jobs/aws-spot.yaml &      # an SSH tunnel, the only way to the dashboard
#   jobs/submit-sweep.sh 's3://BUCKET/thesis?region=sa-east-1' experiment=thesis
#   ray down jobs/aws-spot.yaml
cluster_name: crewsched
auth_mode: token # `ray up` makes ~/.ray/auth_token if need be, and copies it to the nodes
max_workers: 4
idle_timeout_minutes: 5

provider:
  type: aws
  region: sa-east-1
  cache_stopped_nodes: false

auth:
  ssh_user: ubuntu

head_node_type: head
available_node_types:
  head:
    resources: {CPU: 0} # no islands here: the driver and the checkpoints depend on this node
    node_config:
      InstanceType: m6i.xlarge
      ImageId: &ubuntu ami-UBUNTU
      BlockDeviceMappings: &disk
        - DeviceName: /dev/sda1
          Ebs: {VolumeSize: 40}
  spot:
    min_workers: 0 # a command asks for the CPUs that it wants
    max_workers: 4
    resources: {}
    node_config:
      InstanceType: c6i.4xlarge
      ImageId: *ubuntu
      BlockDeviceMappings: *disk
      InstanceMarketOptions: {MarketType: spot}

file_mounts:
  ~/crewsched: .
cluster_synced_files: []
rsync_exclude: ["**/.git", "**/.git/**"]
rsync_filter: [.gitignore]

setup_commands:
  - sudo apt-get update -qq && sudo apt-get install -y -qq python3-venv
  - python3 -m venv ~/venv
  - ~/venv/bin/pip install --quiet --constraint ~/crewsched/jobs/constraints.txt "$HOME/crewsched[cluster]" boto3
  - grep -q venv/bin ~/.profile || echo 'PATH=$HOME/venv/bin:$PATH' >> ~/.profile
head_setup_commands: []
worker_setup_commands: []

# Ray's own default would open the dashboard on every interface.
head_start_ray_commands:
  - ray stop
  - >-
    ulimit -n 65536; ray start --head --port=6379 --dashboard-host=127.0.0.1 --disable-usage-stats
    --autoscaling-config=~/ray_bootstrap_config.yaml
worker_start_ray_commands:
  - ray stop
  - ulimit -n 65536; ray start --address=$RAY_HEAD_IP:6379

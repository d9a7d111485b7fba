# Three brokers, two coordinators, some agents, and one run. docs/distributed.md has the settings,
# and says how to leave the coordinators out.

x-spillway: &spillway
  image: ${SPILLWAY_IMAGE:-spillway}
  depends_on:
    prepare: {condition: service_completed_successfully}
  cap_drop: [ALL]
  environment:
    NATS_URL: nats://broker1:4222,nats://broker2:4222,nats://broker3:4222
    # The first broker to start makes up the secret.
    NATS_TOKEN_FILE: /secret/token
  volumes: ["secret:/secret:ro"]

x-broker: &broker
  <<: *spillway
  command: >-
    broker --listen 0.0.0.0:4222 --store /data --metrics 0.0.0.0:9100
    --cluster 0.0.0.0:6222 --routes broker1:6222,broker2:6222,broker3:6222
  volumes: ["secret:/secret"]
  ports: ["127.0.0.1::4222", "127.0.0.1::9100"]

services:
  # Builds the image. Docker creates a missing host folder for root alone, so this
  # also opens the results folder to the run's user, and then exits.
  prepare:
    image: ${SPILLWAY_IMAGE:-spillway}
    build:
      context: .
      args:
        BUILDER: ${SPILLWAY_BUILDER:-golang:1.26}
    command: share-folder /results
    user: "0:0"
    cap_drop: [ALL]
    cap_add: [FOWNER]
    network_mode: none
    volumes: ["${SPILLWAY_RESULTS:-./results}:/results"]

  broker1: {<<: *broker, hostname: broker1}
  broker2: {<<: *broker, hostname: broker2}
  broker3: {<<: *broker, hostname: broker3}

  coordinator1: {<<: *spillway, command: coordinator --name coordinator1 --wait 1m}
  coordinator2: {<<: *spillway, command: coordinator --name coordinator2 --wait 1m}

  agent:
    <<: *spillway
    command: agent --wait 1m
    deploy:
      replicas: ${SPILLWAY_AGENTS:-3}

  run:
    <<: *spillway
    command: run ${SPILLWAY_ARGS:-nsfnet} --agents all --coordinators auto --wait 1m --out /results
    working_dir: /networks
    volumes:
      - secret:/secret:ro
      - ${SPILLWAY_RESULTS:-./results}:/results
      - ${SPILLWAY_NETWORKS:-./networks}:/networks:ro
    depends_on:
      agent: {condition: service_started}

volumes:
  secret:

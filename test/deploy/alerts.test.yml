# For `promtool test rules`. Each alert is seen to fire, and to stay quiet beside that.
rule_files: [../../deploy/prometheus/alerts.yml]
evaluation_interval: 1m

tests:
  - name: drift that lasts, but not drift that was corrected, nor a change waiting in Git
    interval: 1m
    input_series:
      - { series: 'netkeel_device_differences{device="a", cause="device"}', values: 2x40 }
      - { series: 'netkeel_device_differences{device="b", cause="device"}', values: 1x5 0x35 }
      - { series: 'netkeel_device_differences{device="b", cause="git"}', values: 3x40 }
    alert_rule_test:
      - { alertname: NetkeelDriftLasts, eval_time: 29m }
      - alertname: NetkeelDriftLasts
        eval_time: 31m
        exp_alerts:
          - exp_labels: { severity: warning, device: a, cause: device }
            exp_annotations:
              summary: a was changed outside Git, and still differs after 30 minutes
              runbook: docs/runbook.md#netkeeldriftlasts

  - name: an unreachable device, but not one that rebooted
    interval: 1m
    input_series:
      - { series: 'netkeel_device_up{device="a"}', values: 0x20 }
      - { series: 'netkeel_device_up{device="b"}', values: 1x5 0x8 1x7 }
    alert_rule_test:
      - alertname: NetkeelDeviceUnreachable
        eval_time: 13m
        exp_alerts:
          - exp_labels: { severity: warning, device: a }
            exp_annotations:
              summary: a has not been read for 10 minutes
              runbook: docs/runbook.md#netkeeldeviceunreachable

  - name: a missing secret, but not each device of a zone with no worker
    interval: 1m
    input_series:
      - series: 'netkeel_device_status{device="a", status="unknown", reason="secret_missing"}'
        values: 1x20
      - series: 'netkeel_device_status{device="b", status="unknown", reason="no_worker"}'
        values: 1x20
    alert_rule_test:
      - alertname: NetkeelDeviceUnknown
        eval_time: 16m
        exp_alerts:
          - exp_labels: { severity: warning, device: a, status: unknown, reason: secret_missing }
            exp_annotations:
              summary: a cannot be compared with its intent
              runbook: docs/runbook.md#netkeeldeviceunknown

  - name: a hold whose reason changes, but not a closed window; a failure at once
    interval: 1m
    input_series:
      - series: 'netkeel_device_status{device="a", status="held", reason="locked"}'
        values: 1x9 stale
      - series: 'netkeel_device_status{device="a", status="held", reason="lockout"}'
        values: _x10 1x10
      - { series: 'netkeel_device_status{device="b", status="held", reason="window"}', values: 1x20 }
      - { series: 'netkeel_device_status{device="c", status="failed", reason="health"}', values: 1x20 }
    alert_rule_test:
      - alertname: NetkeelDeviceHeld
        eval_time: 16m
        exp_alerts:
          - exp_labels: { severity: warning, device: a }
            exp_annotations:
              summary: a has a plan that netkeel will not apply
              runbook: docs/runbook.md#netkeeldeviceheld
      - alertname: NetkeelChangeFailed
        eval_time: 0m
        exp_alerts:
          - exp_labels: { severity: critical, device: c, status: failed, reason: health }
            exp_annotations:
              summary: 'A change to c failed: health'
              runbook: docs/runbook.md#netkeelchangefailed

  - name: an invalid revision, until it is fixed
    interval: 1m
    input_series:
      - { series: netkeel_revision_valid, values: 0x9 1x5 }
    alert_rule_test:
      - alertname: NetkeelRevisionInvalid
        eval_time: 6m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: The newest commit is refused, and reaches no device
              runbook: docs/runbook.md#netkeelrevisioninvalid
      - { alertname: NetkeelRevisionInvalid, eval_time: 10m }

  - name: fetches that stop, on a quiet network that never pushed
    interval: 1m
    input_series:
      - series: 'netkeel_git_last_success_timestamp_seconds{operation="fetch"}'
        values: 0+60x20 1200x20
      - { series: 'netkeel_git_last_success_timestamp_seconds{operation="push"}', values: 0x40 }
      - { series: 'netkeel_git_errors_total{operation="push"}', values: 0x40 }
    alert_rule_test:
      - { alertname: NetkeelGitStale, eval_time: 30m }
      - { alertname: NetkeelGitPushFails, eval_time: 40m }
      - alertname: NetkeelGitStale
        eval_time: 37m
        exp_alerts:
          - exp_labels: { severity: critical, operation: fetch }
            exp_annotations:
              summary: netkeel cannot read Git, and writes to no device
              runbook: docs/runbook.md#netkeelgitstale

  - name: pushes that all fail, but not while some get through
    interval: 1m
    input_series:
      - series: 'netkeel_git_last_success_timestamp_seconds{operation="push"}'
        values: 0+60x20 1200x20
      - { series: 'netkeel_git_errors_total{operation="push"}', values: 0+1x40 }
    alert_rule_test:
      - { alertname: NetkeelGitPushFails, eval_time: 20m }
      - alertname: NetkeelGitPushFails
        eval_time: 37m
        exp_alerts:
          - exp_labels: { severity: critical, operation: push }
            exp_annotations:
              summary: netkeel cannot push to Git, and writes to no device
              runbook: docs/runbook.md#netkeelgitpushfails

  - name: no sweep, but not in a process that sweeps or has just started
    interval: 1m
    input_series:
      - { series: 'netkeel_last_sweep_timestamp_seconds{instance="stalled"}', values: 60x60 }
      - { series: 'process_start_time_seconds{instance="stalled"}', values: 0x60 }
      - { series: 'netkeel_last_sweep_timestamp_seconds{instance="well"}', values: 0+60x60 }
      - { series: 'process_start_time_seconds{instance="well"}', values: 0x60 }
      - { series: 'netkeel_last_sweep_timestamp_seconds{instance="new"}', values: _x55 0x5 }
      - { series: 'process_start_time_seconds{instance="new"}', values: _x55 3300x5 }
    alert_rule_test:
      - alertname: NetkeelStalled
        eval_time: 58m
        exp_alerts:
          - exp_labels: { severity: critical, instance: stalled }
            exp_annotations:
              summary: netkeel has ended no sweep for 45 minutes
              runbook: docs/runbook.md#netkeelstalled

  - name: a service that is down, and then not even a target
    interval: 1m
    input_series:
      - { series: 'up{job="netkeel"}', values: 1x14 0x14 stale }
    alert_rule_test:
      - { alertname: NetkeelDown, eval_time: 20m }
      - alertname: NetkeelDown
        eval_time: 26m
        exp_alerts: &down
          - exp_labels: { severity: critical, job: netkeel }
            exp_annotations:
              summary: netkeel does not answer Prometheus, so its other alerts are silent
              runbook: docs/runbook.md#netkeeldown
      - { alertname: NetkeelDown, eval_time: 45m, exp_alerts: *down }

  - name: zones with no worker, and then only Redis once that is down
    interval: 1m
    input_series:
      - { series: netkeel_redis_up, values: 1x9 0x10 }
      - { series: netkeel_workers, values: 0x20 }
      - { series: 'netkeel_workers{zone="ams"}', values: 0x20 }
      - { series: 'netkeel_workers{zone="fra"}', values: 2x9 0x10 }
    alert_rule_test:
      - alertname: NetkeelZoneHasNoWorker
        eval_time: 6m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: No worker serves the devices of no zone
              runbook: docs/runbook.md#netkeelzonehasnoworker
          - exp_labels: { severity: critical, zone: ams }
            exp_annotations:
              summary: No worker serves the devices of ams
              runbook: docs/runbook.md#netkeelzonehasnoworker
      - { alertname: NetkeelRedisDown, eval_time: 6m }
      - { alertname: NetkeelZoneHasNoWorker, eval_time: 16m }
      - alertname: NetkeelRedisDown
        eval_time: 16m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: netkeel cannot reach Redis, and so no device
              runbook: docs/runbook.md#netkeelredisdown

  - name: what a status does not show
    interval: 1m
    input_series:
      - { series: 'netkeel_device_unsaved{device="a"}', values: 1x20 }
      - { series: 'netkeel_device_unsaved{device="b"}', values: 1x5 0x15 }
      - { series: 'netkeel_device_rollback_due{device="a"}', values: 0x20 }
      - { series: 'netkeel_device_rollback_due{device="b"}', values: 1x20 }
      - { series: 'netkeel_device_paused{device="a"}', values: 1x1450 }
      - { series: 'netkeel_device_paused{device="b"}', values: 1x1450 }
      - { series: 'netkeel_probes{result="failed"}', values: 2x2 0x5 1x12 }
      - { series: 'netkeel_probes{result="passed"}', values: 9x20 }
    alert_rule_test:
      - { alertname: NetkeelProbesFail, eval_time: 7m }
      - alertname: NetkeelProbesFail
        eval_time: 16m
        exp_alerts:
          - exp_labels: { severity: critical, result: failed }
            exp_annotations:
              summary: A path or a probe fails
              runbook: docs/runbook.md#netkeelprobesfail
      - alertname: NetkeelDeviceUnsaved
        eval_time: 11m
        exp_alerts:
          - exp_labels: { severity: warning, device: a }
            exp_annotations:
              summary: A restart of a would lose its last change
              runbook: docs/runbook.md#netkeeldeviceunsaved
      - alertname: NetkeelRollbackDue
        eval_time: 6m
        exp_alerts:
          - exp_labels: { severity: critical, device: b }
            exp_annotations:
              summary: b is not rolled back, and may still hold a bad change
              runbook: docs/runbook.md#netkeelrollbackdue
      - { alertname: NetkeelPauseLasts, eval_time: 23h }
      - alertname: NetkeelPauseLasts
        eval_time: 24h5m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Some devices have been paused for a day
              runbook: docs/runbook.md#netkeelpauselasts

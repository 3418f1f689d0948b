# Each alert has a section of its name in docs/runbook.md.
groups:
  - name: netkeel-devices
    rules:
      - alert: NetkeelDriftLasts
        expr: netkeel_device_differences{cause="device"} > 0
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.device }} was changed outside Git, and still differs after 30 minutes'
          runbook: docs/runbook.md#netkeeldriftlasts

      - alert: NetkeelDeviceUnreachable
        expr: netkeel_device_up == 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.device }} has not been read for 10 minutes'
          runbook: docs/runbook.md#netkeeldeviceunreachable

      # A missing worker has an alert of its own.
      - alert: NetkeelDeviceUnknown
        expr: netkeel_device_status{status="unknown", reason!="no_worker"}
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.device }} cannot be compared with its intent'
          runbook: docs/runbook.md#netkeeldeviceunknown

      # A closed window is no fault, and a pause has an alert of its own. A hold that changes its reason is still one hold.
      - alert: NetkeelDeviceHeld
        expr: max without (status, reason) (netkeel_device_status{status="held", reason!~"window|paused"})
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.device }} has a plan that netkeel will not apply'
          runbook: docs/runbook.md#netkeeldeviceheld

      - alert: NetkeelChangeFailed
        expr: netkeel_device_status{status="failed"}
        labels: { severity: critical }
        annotations:
          summary: 'A change to {{ $labels.device }} failed: {{ $labels.reason }}'
          runbook: docs/runbook.md#netkeelchangefailed

      - alert: NetkeelProbesFail
        expr: netkeel_probes{result="failed"} > 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: A path or a probe fails
          runbook: docs/runbook.md#netkeelprobesfail

      - alert: NetkeelDeviceUnsaved
        expr: netkeel_device_unsaved == 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: 'A restart of {{ $labels.device }} would lose its last change'
          runbook: docs/runbook.md#netkeeldeviceunsaved

      - alert: NetkeelRollbackDue
        expr: netkeel_device_rollback_due == 1
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.device }} is not rolled back, and may still hold a bad change'
          runbook: docs/runbook.md#netkeelrollbackdue

      - alert: NetkeelPauseLasts
        expr: count without (device) (netkeel_device_paused == 1)
        for: 24h
        labels: { severity: warning }
        annotations:
          summary: Some devices have been paused for a day
          runbook: docs/runbook.md#netkeelpauselasts

  - name: netkeel-service
    rules:
      - alert: NetkeelRevisionInvalid
        expr: netkeel_revision_valid == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The newest commit is refused, and reaches no device
          runbook: docs/runbook.md#netkeelrevisioninvalid

      # The time is 0 until the first fetch, which `for` gives time to happen.
      - alert: NetkeelGitStale
        expr: time() - netkeel_git_last_success_timestamp_seconds{operation="fetch"} > 10 * 60
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: netkeel cannot read Git, and writes to no device
          runbook: docs/runbook.md#netkeelgitstale

      # A quiet network makes no push, so an old one is no fault by itself.
      - alert: NetkeelGitPushFails
        expr: |
          increase(netkeel_git_errors_total{operation="push"}[5m]) > 0
          and time() - netkeel_git_last_success_timestamp_seconds > 5 * 60
        for: 10m
        labels: { severity: critical }
        annotations:
          summary: netkeel cannot push to Git, and writes to no device
          runbook: docs/runbook.md#netkeelgitpushfails

      # Keep this above twice --check, and above the longest rollout with its soaks.
      - alert: NetkeelStalled
        expr: |
          time() - netkeel_last_sweep_timestamp_seconds > 45 * 60
          and time() - process_start_time_seconds > 45 * 60
        labels: { severity: critical }
        annotations:
          summary: netkeel has ended no sweep for 45 minutes
          runbook: docs/runbook.md#netkeelstalled

      - alert: NetkeelDown
        expr: up{job="netkeel"} == 0 or absent(up{job="netkeel"})
        for: 10m
        labels: { severity: critical }
        annotations:
          summary: netkeel does not answer Prometheus, so its other alerts are silent
          runbook: docs/runbook.md#netkeeldown

  # Without --redis these metrics are absent, and the alerts silent.
  - name: netkeel-workers
    rules:
      - alert: NetkeelZoneHasNoWorker
        expr: netkeel_workers == 0 and ignoring (zone) netkeel_redis_up == 1
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: 'No worker serves the devices of {{ or $labels.zone "no zone" }}'
          runbook: docs/runbook.md#netkeelzonehasnoworker

      - alert: NetkeelRedisDown
        expr: netkeel_redis_up == 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: netkeel cannot reach Redis, and so no device
          runbook: docs/runbook.md#netkeelredisdown

# Example alert rules for gst-hdr-launch. Name this file under rule_files in prometheus.yml, and
# call the scrape job gst-hdr.
groups:
  - name: gst-hdr
    rules:
      - alert: HdrProgramDown
        expr: up{job="gst-hdr"} == 0 or gst_hdr_playing == 0
        for: 15s
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer, or is not playing"

      # By the counter too, since the signal may be back by the next scrape.
      - alert: HdrNoSignal
        expr: >-
          gst_hdr_alarm_active{kind="no-signal"} == 1
          or increase(gst_hdr_alarms_total{kind="no-signal"}[1m]) > 0
        labels: {severity: critical}
        annotations:
          summary: "No signal at {{ $labels.element }} on {{ $labels.instance }}"

      - alert: HdrNoFrames
        expr: rate(gst_hdr_frames_total[30s]) == 0
        labels: {severity: critical}
        annotations:
          summary: "No frames reach {{ $labels.element }} on {{ $labels.instance }}"

      - alert: HdrBadInput
        expr: increase(gst_hdr_faults_total[1m]) > 0
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.element }} on {{ $labels.instance }} gets frames that it cannot read"

      # By the counter, since the alarm may start and end between two scrapes.
      - alert: HdrFlashing
        expr: increase(gst_hdr_alarms_total{kind="flash"}[5m]) > 0
        labels: {severity: critical}
        annotations:
          summary: "Harmful flashing at {{ $labels.element }} on {{ $labels.instance }}"

      - alert: HdrPictureAlarm
        expr: gst_hdr_alarm_active{kind!="no-signal"} == 1
        for: 30s
        labels: {severity: warning}
        annotations:
          summary: "Alarm {{ $labels.kind }} at {{ $labels.element }} on {{ $labels.instance }}"

      - alert: HdrFallingBehind
        expr: gst_hdr_behind == 1
        for: 30s
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.element }} on {{ $labels.instance }} does not keep up"

      - alert: HdrStateNotSaved
        expr: gst_hdr_state_saved == 0
        labels: {severity: warning}
        annotations:
          summary: "A restart of {{ $labels.instance }} would lose the operator's settings"

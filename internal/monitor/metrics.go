package monitor

import (
	"context"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"

	"auricle/internal/release"
)

func (m *Monitor) register() {
	m.requests = prometheus.NewCounterVec(prometheus.CounterOpts{
		Name: "auricle_http_requests_total", Help: "Requests, by route and status. The status broken means cut off by the server.",
	}, []string{"route", "status"})
	m.seconds = prometheus.NewHistogramVec(prometheus.HistogramOpts{
		Name: "auricle_http_request_duration_seconds", Help: "Time to answer a request, by route.",
	}, []string{"route"})
	version := prometheus.NewGaugeFunc(prometheus.GaugeOpts{
		Name: "auricle_build_info", Help: "Always 1, with the release.", ConstLabels: prometheus.Labels{"version": release.Version},
	}, func() float64 { return 1 })
	m.registry = prometheus.NewRegistry()
	m.registry.MustRegister(m.requests, m.seconds, version, readings{m},
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
}

// readings are taken at each scrape. They are not described beforehand, since some need the database.
type readings struct{ *Monitor }

func (readings) Describe(chan<- *prometheus.Desc) {}

func (r readings) Collect(metrics chan<- prometheus.Metric) {
	gauge := func(name, help string, value float64) {
		metrics <- prometheus.MustNewConstMetric(prometheus.NewDesc("auricle_"+name, help, nil, nil), prometheus.GaugeValue, value)
	}
	health := r.health()
	gauge("database_up", "1 if the database answers.", up(health.database))
	gauge("storage_up", "1 if the audio storage answers.", up(health.storage))
	inUse, most := r.site.DB.Connections()
	gauge("database_connections_in_use", "This process's busy connections.", float64(inUse))
	gauge("database_connections_max", "The size of this process's pool.", float64(most))

	ctx, cancel := context.WithTimeout(context.Background(), probeLimit)
	defer cancel()
	if a, err := r.site.DB.Activity(ctx); err == nil {
		gauge("sessions_active", "Unfinished sessions on any server that started or answered in the last ten minutes.", float64(a.ActiveSessions))
		gauge("jobs_waiting", "Jobs that no worker has.", float64(a.WaitingJobs))
		gauge("jobs_running", "Jobs that some worker has.", float64(a.RunningJobs))
		gauge("jobs_failed", "Jobs given up in the last day.", float64(a.FailedJobs))
		gauge("jobs_longest_wait_seconds", "How long the oldest waiting job has been due.", a.LongestWaitSeconds)
	}
}

func up(err error) float64 {
	if err != nil {
		return 0
	}
	return 1
}

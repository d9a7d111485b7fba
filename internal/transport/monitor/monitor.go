// Package monitor serves a long-running command's health and Prometheus metrics.
package monitor

import (
	"cmp"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// Sample is one value of a metric. A name that ends in _total is a counter.
type Sample struct {
	Name, Help string
	// Type, if set, is the value of the label "type".
	Type  string
	Value float64
}

// Serve answers /healthz and /metrics on an address until it is closed. With no
// host in the address, it listens on loopback.
func Serve(address string, health func() error, samples func() []Sample, log *slog.Logger) (io.Closer, error) {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		return nil, fmt.Errorf("--metrics: %w", err)
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(cmp.Or(host, "127.0.0.1"), port))
	if err != nil {
		return nil, fmt.Errorf("--metrics: %w", err)
	}
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collector(samples))
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{}))
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) {
		if err := health(); err != nil {
			http.Error(w, err.Error(), http.StatusServiceUnavailable)
			return
		}
		_, _ = io.WriteString(w, "ok\n")
	})
	server := &http.Server{Handler: mux, ReadHeaderTimeout: 5 * time.Second}
	go func() { _ = server.Serve(listener) }()
	log.Info("serving /healthz and /metrics", "address", listener.Addr().String())
	return server, nil
}

type collector func() []Sample

func (collector) Describe(chan<- *prometheus.Desc) {}

func (c collector) Collect(metrics chan<- prometheus.Metric) {
	for _, s := range c() {
		kind, labels := prometheus.GaugeValue, prometheus.Labels{}
		if strings.HasSuffix(s.Name, "_total") {
			kind = prometheus.CounterValue
		}
		if s.Type != "" {
			labels["type"] = s.Type
		}
		metrics <- prometheus.MustNewConstMetric(prometheus.NewDesc("spillway_"+s.Name, s.Help, nil, labels), kind, s.Value)
	}
}

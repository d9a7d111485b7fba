// Package watch serves a run's story on loopback while it happens, and takes faults from its page.
package watch

import (
	"bytes"
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"net"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spillway-te/spillway/internal/page/story"
	"github.com/spillway-te/spillway/topologies"
)

// Server serves one run.
type Server struct {
	*Operator
	story        *story.Recorder
	host, secret string
	http         *http.Server
	served       chan error
	// askedAt is when a page last asked for news. delivered closes once one has had the result.
	askedAt   atomic.Pointer[time.Time]
	delivered chan struct{}
	deliver   func()
}

// Start listens on a free port.
func Start(ctx context.Context, network *topologies.Network, recorder *story.Recorder) (*Server, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	s := &Server{
		Operator: &Operator{network: network}, story: recorder, host: listener.Addr().String(), secret: rand.Text(),
		served: make(chan error, 1), delivered: make(chan struct{}),
	}
	s.deliver = sync.OnceFunc(func() { close(s.delivered) })
	s.http = &http.Server{Handler: s, ReadTimeout: 10 * time.Second}
	go func() { s.served <- s.http.Serve(listener) }()
	return s, nil
}

// URL is the page's address, which holds the secret.
func (s *Server) URL() string { return "http://" + s.host + "/" + s.secret + "/" }

// Close first gives an open page the time to fetch the result.
func (s *Server) Close() error {
	const patience = 2 * time.Second
	if asked := s.askedAt.Load(); asked != nil && time.Since(*asked) < patience {
		select {
		case <-s.delivered:
		case <-time.After(patience):
		}
	}
	err := s.http.Close()
	if served := <-s.served; !errors.Is(served, http.ErrServerClosed) {
		return served
	}
	return err
}

// ServeHTTP checks the host against DNS rebinding, the origin against other pages, and the secret against other users of the machine.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	secret, path, slashed := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
	origin := r.Header.Get("Origin")
	ownOrigin := origin == "http://"+s.host || origin == "" && r.Method == http.MethodGet
	if r.Host != s.host || !ownOrigin || !slashed || subtle.ConstantTimeCompare([]byte(secret), []byte(s.secret)) != 1 {
		http.Error(w, "Open the whole address that \"spillway run --watch\" printed.", http.StatusForbidden)
		return
	}
	for name, value := range map[string]string{
		"Cache-Control": "no-store", "Referrer-Policy": "same-origin", "X-Frame-Options": "DENY", "X-Content-Type-Options": "nosniff",
	} {
		w.Header().Set(name, value)
	}
	// An error in writing a reply means that the page has gone, which is no concern of the run's.
	switch r.Method + " " + path {
	case "GET ":
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_ = s.story.Write(w, true)
	case "GET news":
		s.sendNews(w, r)
	case "POST act":
		var action Action
		err := json.NewDecoder(http.MaxBytesReader(w, r.Body, 1<<10)).Decode(&action)
		if err == nil {
			err = s.Do(action)
		}
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
		}
	default:
		http.NotFound(w, r)
	}
}

func (s *Server) sendNews(w http.ResponseWriter, r *http.Request) {
	s.askedAt.Store(new(time.Now()))
	frame, _ := strconv.Atoi(r.FormValue("frame"))
	grant, _ := strconv.Atoi(r.FormValue("grant"))
	news := s.story.Since(frame, grant)
	var body bytes.Buffer
	if err := news.Pack(&body); err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	// With its length known, the reply is whole once flushed, though the server closes at once.
	w.Header().Set("Content-Length", strconv.Itoa(body.Len()))
	w.Header().Set("Content-Type", "application/octet-stream")
	if _, err := body.WriteTo(w); err == nil && http.NewResponseController(w).Flush() == nil && news.Result != nil {
		s.deliver()
	}
}

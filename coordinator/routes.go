package coordinator

import (
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/klauspost/compress/gzhttp"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"go.uber.org/zap"

	"github.com/kervan-vrp/kervan/internal/service/ops"
	"github.com/kervan-vrp/kervan/internal/service/store"
	"github.com/kervan-vrp/kervan/internal/ui/web"
	"github.com/kervan-vrp/kervan/pkg/models"
)

//go:embed openapi.yaml
var openAPI []byte

// routes maps ServeMux patterns to their handlers. openapi.yaml describes each.
func (s *service) routes() map[string]http.Handler {
	routes := ops.Routes(s.ready, s.collectors()...)
	routes["GET /{$}"] = gzhttp.GzipHandler(web.Dashboard())
	routes["GET /openapi.yaml"] = http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		send(w, "application/yaml", openAPI)
	})
	routes["POST /v1/jobs"] = s.endpoint(s.submit)
	routes["GET /v1/jobs"] = s.endpoint(s.list)
	routes["GET /v1/jobs/{id}"] = s.endpoint(s.status)
	routes["DELETE /v1/jobs/{id}"] = s.endpoint(s.remove)
	routes["POST /v1/jobs/{id}/cancel"] = s.endpoint(s.cancel)
	routes["GET /v1/jobs/{id}/events"] = s.endpoint(s.events)
	routes["GET /v1/jobs/{id}/plan"] = gzhttp.GzipHandler(s.endpoint(s.plan))
	routes["GET /v1/jobs/{id}/problem"] = gzhttp.GzipHandler(s.endpoint(s.problem))
	routes["POST /v1/jobs/{id}/evaluate"] = gzhttp.GzipHandler(s.endpoint(s.evaluate))
	routes["POST /v1/jobs/{id}/export"] = gzhttp.GzipHandler(s.endpoint(s.export))
	routes["POST /v1/jobs/{id}/shapes"] = gzhttp.GzipHandler(s.endpoint(s.shapes))
	routes["POST /v1/jobs/{id}/replan"] = s.endpoint(s.replan)
	routes["POST /v1/inspect"] = gzhttp.GzipHandler(s.endpoint(s.inspect))
	routes["GET /v1/cluster"] = s.endpoint(s.describeCluster)
	s.addVroomRoutes(routes)
	return routes
}

func (s *service) handler() http.Handler {
	mux := http.NewServeMux()
	for pattern, handler := range s.routes() {
		mux.Handle(pattern, handler)
	}
	mux.Handle("/", s.endpoint(func(w http.ResponseWriter, r *http.Request) error { return unrouted(mux, w, r) }))
	guarded := promhttp.InstrumentHandlerCounter(s.metrics.requests, s.endpoint(func(w http.ResponseWriter, r *http.Request) error {
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		if err := s.authorize(w, r); err != nil {
			return err
		}
		release, err := s.reserveBody(r)
		if err != nil {
			return err
		}
		defer release()
		mux.ServeHTTP(w, r)
		return nil
	}))
	outer := http.NewServeMux()
	outer.Handle("/v1/", guarded)
	outer.Handle("/", mux)
	return outer
}

// unrouted stands in for the mux's own 404 and 405, which are plain text.
func unrouted(mux *http.ServeMux, w http.ResponseWriter, r *http.Request) error {
	var allowed []string
	for _, method := range []string{http.MethodGet, http.MethodPost, http.MethodDelete} {
		if _, pattern := mux.Handler(&http.Request{Method: method, URL: r.URL}); pattern != "/" {
			allowed = append(allowed, method)
		}
	}
	if allowed == nil {
		return refuse(http.StatusNotFound, "there is no such route; /openapi.yaml lists them")
	}
	w.Header().Set("Allow", strings.Join(allowed, ", "))
	return refuse(http.StatusMethodNotAllowed, "this route takes %s", strings.Join(allowed, " or "))
}

// endpoint answers a handler's error as application/problem+json.
func (s *service) endpoint(handle func(http.ResponseWriter, *http.Request) error) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		err := handle(w, r)
		if err == nil {
			return
		}
		fault := faultOf(err)
		if fault.Status == http.StatusTooManyRequests || fault.Status == http.StatusServiceUnavailable {
			w.Header().Set("Retry-After", "5")
		}
		if fault.Status >= http.StatusInternalServerError && r.Context().Err() == nil {
			s.log.Warn("a request failed", zap.String("route", r.Pattern), zap.Error(err))
		}
		ops.WriteFault(w, fault)
	})
}

func refuse(status int, format string, args ...any) *ops.Fault {
	return &ops.Fault{Status: status, Detail: fmt.Sprintf(format, args...)}
}

// faultOf takes an error of no known kind for a server that cannot be reached.
func faultOf(err error) *ops.Fault {
	if fault, ok := errors.AsType[*ops.Fault](err); ok {
		return fault
	}
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return refuse(http.StatusRequestEntityTooLarge, "the body is over this service's limit of %d bytes", tooLarge.Limit)
	}
	_, invalid := errors.AsType[*models.InputError](err)
	switch {
	case invalid:
		return refuse(http.StatusUnprocessableEntity, "%v", err)
	case errors.Is(err, store.ErrNotFound):
		return refuse(http.StatusNotFound, "there is no such job; it may have expired")
	case errors.Is(err, store.ErrFull):
		return refuse(http.StatusTooManyRequests, "%v; try again later", err)
	case errors.Is(err, store.ErrTooLarge):
		return refuse(http.StatusInsufficientStorage, "%v", err)
	case errors.Is(err, store.ErrFormat):
		return refuse(http.StatusInternalServerError, "%v", err)
	}
	return refuse(http.StatusServiceUnavailable, "the service cannot do this now: %v", err)
}

// send ignores an error in writing, which means that the client has gone.
func send(w http.ResponseWriter, contentType string, body []byte) {
	w.Header().Set("Content-Type", contentType)
	_, _ = w.Write(body)
}

func sendJSON(w http.ResponseWriter, status int, value any) error {
	body, err := json.Marshal(value)
	if err != nil {
		return refuse(http.StatusInternalServerError, "%v", err)
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	fmt.Fprintf(w, "%s\n", body)
	return nil
}

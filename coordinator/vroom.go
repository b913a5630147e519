package coordinator

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus/promhttp"
	"go.uber.org/zap"

	"github.com/kervan-vrp/kervan/internal/service/ops"
	"github.com/kervan-vrp/kervan/internal/vroom"
	"github.com/kervan-vrp/kervan/internal/vroom/dropin"
)

const (
	warningHeader = "Kervan-Warning"
	// maxWarningHeaders keeps an answer's headers within what proxies allow. The job has them all.
	maxWarningHeaders = 5
)

// VroomConfig steers the routes that answer VROOM's requests.
type VroomConfig struct {
	// OSRMProfiles names OSRM servers by profile, for jobs too. Any other profile has Config.OSRM.
	OSRMProfiles map[string]string
	// AllowedOrigins are the sites, such as https://plan.example, whose pages may send requests.
	AllowedOrigins []string
}

func (c *Config) vroom() *VroomConfig { return cmp.Or(c.Vroom, &VroomConfig{}) }

func (c *VroomConfig) validate() error {
	var faults []error
	for _, origin := range c.AllowedOrigins {
		if http.NewCrossOriginProtection().AddTrustedOrigin(origin) != nil || strings.Contains(origin, "*") {
			faults = append(faults, fmt.Errorf("the origin %q is not a scheme and a host, such as https://plan.example", origin))
		}
	}
	return errors.Join(faults...)
}

// addVroomRoutes adds those of vroom-express, and the path under which openrouteservice has it.
func (s *service) addVroomRoutes(routes map[string]http.Handler) {
	for _, path := range []string{"/{$}", "/optimization"} {
		routes["POST "+path] = promhttp.InstrumentHandlerCounter(s.metrics.requests, s.vroomEndpoint(s.optimize))
		routes["OPTIONS "+path] = s.vroomEndpoint(s.preflight)
	}
	routes["GET /health"] = s.vroomEndpoint(func(_ http.ResponseWriter, r *http.Request) error {
		if err := s.ready(r.Context()); err != nil {
			return vroom.Errorf(vroom.InternalError, "the service cannot reach its store or its queue")
		}
		return nil
	})
}

// vroomEndpoint answers a handler's error with a code and an error, as vroom-express does.
func (s *service) vroomEndpoint(handle func(http.ResponseWriter, *http.Request) error) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Cache-Control", "no-store")
		header.Set("X-Content-Type-Options", "nosniff")
		header.Add("Vary", "Origin")
		if s.isListedOrigin(r) {
			header.Set("Access-Control-Allow-Origin", r.Header.Get("Origin"))
			header.Set("Access-Control-Expose-Headers", "Location, "+warningHeader)
		}
		err := handle(w, r)
		if err == nil {
			return
		}
		status, failure := vroomFailure(err)
		if status == http.StatusTooManyRequests || status == http.StatusServiceUnavailable {
			header.Set("Retry-After", "5")
		}
		if status >= http.StatusInternalServerError && r.Context().Err() == nil {
			s.log.Warn("a request failed", zap.String("route", r.Pattern), zap.Error(err))
		}
		_ = sendJSON(w, status, failure) // A code and a string always encode.
	})
}

var vroomStatuses = map[int]int{
	vroom.InternalError: http.StatusInternalServerError, vroom.InputError: http.StatusBadRequest,
	vroom.RoutingError: http.StatusInternalServerError, vroom.TooLarge: http.StatusRequestEntityTooLarge,
}

func vroomFailure(err error) (status int, failure *vroom.Failure) {
	_, refused := errors.AsType[*ops.Fault](err)
	if !refused {
		failure = vroom.FailureOf(err)
		return vroomStatuses[failure.Code], failure
	}
	fault := faultOf(err)
	status, failure = fault.Status, &vroom.Failure{Code: vroom.InputError, Message: fault.Detail}
	switch {
	case status == http.StatusUnprocessableEntity:
		status = http.StatusBadRequest
	case status == http.StatusRequestEntityTooLarge:
		failure.Code = vroom.TooLarge
	case status >= http.StatusTooManyRequests:
		failure.Code = vroom.InternalError
	}
	return status, failure
}

func (s *service) isListedOrigin(r *http.Request) bool {
	origin := r.Header.Get("Origin")
	return slices.ContainsFunc(s.config.vroom().AllowedOrigins, func(listed string) bool { return strings.EqualFold(listed, origin) })
}

var errUnlistedOrigin = refuse(http.StatusForbidden, "pages of another site may call this service only from an origin that --allow-origin lists")

func (s *service) preflight(w http.ResponseWriter, r *http.Request) error {
	if !s.isListedOrigin(r) {
		return errUnlistedOrigin
	}
	w.Header().Set("Access-Control-Allow-Methods", http.MethodPost)
	w.Header().Set("Access-Control-Allow-Headers", "Accept, Authorization, Content-Encoding, Content-Type, X-Requested-With")
	w.WriteHeader(http.StatusNoContent)
	return nil
}

// authorizeVroom is authorize, but also takes a bare token, as openrouteservice's clients send their key.
func (s *service) authorizeVroom(w http.ResponseWriter, r *http.Request) error {
	plain := r.Clone(r.Context())
	if s.isListedOrigin(r) {
		plain.Header.Del("Origin")
		plain.Header.Del("Sec-Fetch-Site")
	}
	if sameOrigin.Check(plain) != nil {
		return errUnlistedOrigin
	}
	if given := r.Header.Get("Authorization"); !strings.HasPrefix(strings.ToLower(given), "bearer ") {
		plain.Header.Set("Authorization", "Bearer "+given)
	}
	return s.authorize(w, plain)
}

// optimize keeps the connection until the request's job has ended.
func (s *service) optimize(w http.ResponseWriter, r *http.Request) error {
	if err := s.authorizeVroom(w, r); err != nil {
		return err
	}
	request, err := s.readVroom(w, r)
	if err != nil {
		return err
	}
	job := &vroomJob{service: s, request: request}
	answer, err := job.answer(r.Context())
	if job.id != "" {
		w.Header().Set("Location", "/v1/jobs/"+job.id)
	}
	for _, warning := range request.Warnings[:min(len(request.Warnings), maxWarningHeaders)] {
		w.Header().Add(warningHeader, validText(warning))
	}
	if err != nil {
		return err
	}
	return sendJSON(w, http.StatusOK, answer)
}

func (s *service) readVroom(w http.ResponseWriter, r *http.Request) (*vroom.Request, error) {
	releaseBody, err := s.reserveBody(r)
	if err != nil {
		return nil, err
	}
	defer releaseBody()
	files, err := readUpload(w, r, s.limits.BodyBytes)
	if err != nil {
		return nil, faultOf(err)
	}
	// Left in place, the upload's deadline would end the wait for a long job.
	_ = http.NewResponseController(w).SetReadDeadline(time.Time{})
	release, err := s.reserveToParse(r.Context(), files.problem)
	if err != nil {
		return nil, faultOf(err)
	}
	defer release()
	request, err := dropin.Parse("", files.problem, s.limits.BodyBytes)
	if err == nil && request.Tasks() > s.limits.Orders {
		return nil, vroom.Errorf(vroom.TooLarge, "%d tasks are over this service's limit of %d", request.Tasks(), s.limits.Orders)
	}
	return request, err
}

// router returns nil, for estimates, if the operator has named no source of roads.
func (s *service) router() vroom.Router {
	if s.roads == nil {
		return nil
	} else if s.roads.Map != nil {
		return dropin.Map{Map: s.roads.Map}
	}
	return dropin.OSRM(func(profile string) (string, error) {
		if address := s.roads.OSRM.Address(profile); address != "" {
			return address, nil
		}
		return "", vroom.Errorf(vroom.InputError, "the profile %.40q has no matrix, and this service has no server for it", profile)
	})
}

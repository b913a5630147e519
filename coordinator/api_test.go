package coordinator

import (
	"bytes"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/kervan-vrp/kervan/internal/dev/servertest"
	"github.com/kervan-vrp/kervan/internal/files/words"
	"github.com/kervan-vrp/kervan/internal/generate"
	"github.com/kervan-vrp/kervan/internal/roads/osrm/osrmtest"
	"github.com/kervan-vrp/kervan/internal/service/api"
	"github.com/kervan-vrp/kervan/pkg/models"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
)

func TestAJobFromSubmissionToRemoval(t *testing.T) {
	s := serve(t, Config{})
	accepted := s.call("POST /v1/jobs?name=tuesday.json&split=true&rounding=round&"+brief, problemFile(t, 30)).is(http.StatusAccepted)
	id, route := accepted.job().ID, accepted.header.Get("Location")
	s.call("GET "+route+"/events", nil).is(http.StatusOK, "event: end\ndata: {")
	job, plan := s.await(id, api.Done), s.checkedPlan(id)
	if *job.BestCost != plan.Cost.Total || job.Routes != len(plan.Routes) || job.Progress.Done != 1 || job.Orders != 30 {
		t.Errorf("the job is %+v, and its plan costs %v", job, plan.Cost.Total)
	}
	if plan.Rounding != models.RoundNearest || !plan.SplitDeliveries {
		t.Errorf("the plan has rounding %s and splits %v", plan.Rounding, plan.SplitDeliveries)
	}
	for format, kind := range contentTypes {
		got := s.call("GET "+route+"/plan?format="+string(format), nil).is(http.StatusOK)
		if got.header.Get("Content-Type") != kind || got.body == "" || !strings.HasSuffix(got.header.Get("Content-Disposition"), "=tuesday-plan."+string(format)) {
			t.Errorf("%s came with %v", format, got.header)
		}
	}
	s.call("POST "+route+"/cancel", nil).is(http.StatusAccepted, `"state":"done"`)
	s.call("GET /metrics", nil).is(http.StatusOK, "kervan_jobs_submitted_total 1", "kervan_slots 1", "kervan_worker_solving_seconds_total")
	s.call("DELETE "+route, nil).is(http.StatusNoContent)
	for _, line := range []string{"GET %", "DELETE %", "POST %/cancel", "GET %/plan", "GET %/problem", "GET %/events"} {
		s.call(strings.Replace(line, "%", route, 1), nil).is(http.StatusNotFound, "no such job")
	}
}

func TestJobsWaitInABoundedQueueAndCanBeCancelled(t *testing.T) {
	s := serve(t, Config{Limits: Limits{Running: 1, Queued: 2}})
	running := s.submit(endless)
	s.awaitPlan(running)
	dropped, last := s.submit(endless), s.submit(brief)
	if full := s.call("POST /v1/jobs", problemFile(t, 5)).is(http.StatusTooManyRequests); full.header.Get("Retry-After") == "" {
		t.Error("a full queue does not say when to retry")
	}
	s.call("GET /v1/cluster", nil).is(http.StatusOK, `"mode":"memory"`, `"queued_jobs":2`, `"running_jobs":1`)
	for query, want := range map[string][]string{"": {last, dropped, running}, "state=queued": {last, dropped}, "limit=1&offset=1": {dropped}, "offset=9": {}} {
		if got := s.call("GET /v1/jobs?"+query, nil).is(http.StatusOK, want...); strings.Count(got.body, `"id"`) != len(want) {
			t.Errorf("%q lists %s", query, got.body)
		}
	}

	s.call("POST /v1/jobs/"+dropped+"/cancel", nil).is(http.StatusAccepted, `"state":"cancelled"`)
	s.call("GET /v1/jobs/"+dropped+"/plan", nil).is(http.StatusConflict)
	s.checkedPlan(running)
	s.call("POST /v1/jobs/"+running+"/cancel", nil).is(http.StatusAccepted)
	s.await(running, api.Cancelled)
	s.checkedPlan(running)
	s.await(last, api.Done)
}

func TestJobsRunSideBySideAndDeletingOneStopsIt(t *testing.T) {
	s := serve(t, Config{})
	long := s.submit(endless)
	s.awaitPlan(long)
	s.await(s.submit("time_limit=0.2"), api.Done)
	s.call("DELETE /v1/jobs/"+long, nil).is(http.StatusNoContent)
	servertest.Eventually(t, "the work to end", func() bool {
		cluster, err := s.client.Cluster(t.Context())
		return err == nil && cluster.Backlog+cluster.Busy+cluster.RunningJobs == 0
	})
}

func TestAnIdempotencyKeyMakesOneJob(t *testing.T) {
	s, file := serve(t, Config{}), problemFile(t, 30)
	ids := make([]string, 6)
	var requests sync.WaitGroup
	for i := range ids {
		requests.Go(func() { ids[i] = s.call("POST /v1/jobs?"+brief, file, "Idempotency-Key", "tonight").job().ID })
	}
	requests.Wait()
	if jobs, err := s.client.List(t.Context(), "", 10); err != nil || len(jobs) != 1 || len(slices.Compact(ids)) != 1 {
		t.Fatalf("the ids are %q and the jobs %v (%v)", ids, jobs, err)
	}
	s.call("POST /v1/jobs?seed=2&"+brief, file, "Idempotency-Key", "tonight").is(http.StatusUnprocessableEntity, ids[0])
	s.call("POST /v1/jobs?"+brief, problemFile(t, 31), "Idempotency-Key", "tonight").is(http.StatusUnprocessableEntity, ids[0])
}

func TestRefusals(t *testing.T) {
	s := serve(t, Config{Limits: Limits{BodyBytes: 20_000, Orders: 10, TimeLimit: time.Minute}})
	small, large := problemFile(t, 10), bytes.Repeat([]byte(" "), 20_001)
	s.call("POST /v1/jobs", large).is(http.StatusRequestEntityTooLarge, "20000 bytes")
	s.call("POST /v1/jobs", large, "Transfer-Encoding", "chunked").is(http.StatusRequestEntityTooLarge)
	s.call("POST /v1/jobs", problemFile(t, 11)).is(http.StatusUnprocessableEntity, "11 orders", "limit of 10")
	s.call("POST /v1/jobs?time_limit=61", small).is(http.StatusUnprocessableEntity, "time_limit", "1m0s")
	s.call("POST /v1/jobs?iterations=1000000000", small).is(http.StatusUnprocessableEntity, "iterations")
	s.call("POST /v1/jobs?osrm=elsewhere", small).is(http.StatusBadRequest, "osrm")
	s.call("POST /v1/jobs", nil).is(http.StatusUnprocessableEntity, "empty")
	s.call("POST /v1/jobs?name=cut.json", small[:len(small)/2]).is(http.StatusUnprocessableEntity, "cut.json", "line")
	s.call("GET /v1/jobs?limit=-1", nil).is(http.StatusBadRequest, "limit")
	s.call("GET /v1/jobs?state=lost", nil).is(http.StatusBadRequest, "state")
	s.call("GET /v1/jobs/x/plan?format=pdf", nil).is(http.StatusBadRequest, "geojson")
	s.call("GET /v1/jobs?status=done", nil).is(http.StatusBadRequest, "status", "state")
	s.call("GET /v1/jobs/x/plan?fromat=csv", nil).is(http.StatusBadRequest, "fromat")
	const heavy = `{"depots": [{"id": "dc", "x": 0, "y": 0}], "vehicle_types": [{"id": "van", "capacity": [1, 1]}],
		"orders": [{"id": "a", "x": 1, "y": 0, "demand": [1e7, 1e9]}]}`
	s.call("POST /v1/jobs?name=heavy.json&split=true", []byte(heavy)).is(http.StatusUnprocessableEntity, "heavy.json: ")
	s.call("PUT /v1/jobs", nil).is(http.StatusMethodNotAllowed, "GET or POST")
	s.call("GET /v2/jobs", nil).is(http.StatusNotFound)

	part := func(name, content string) string {
		return "--b\r\nContent-Disposition: form-data; name=" + name + "\r\n\r\n" + content + "\r\n"
	}
	form := func(parts string) reply {
		return s.call("POST /v1/jobs", []byte(parts), "Content-Type", "multipart/form-data; boundary=b")
	}
	form(part("file", "x")+"--b--").is(http.StatusBadRequest, "unknown")
	form(part("initial", "x")+"--b--").is(http.StatusBadRequest, "no part")
	form(part("problem", string(small))).is(http.StatusBadRequest)
	form(part("problem", string(small))+part("initial", "{}")+"--b--").is(http.StatusUnprocessableEntity, "initial")
	const overflowing = `{"routes": [{"stops": [{"order": "a", "quantity": 1e308}]}]}`
	form(part("problem", heavy)+part("initial", overflowing)+"--b--").is(http.StatusUnprocessableEntity, "initial", "out of range")
	s.call("GET /v1/jobs", nil).is(http.StatusOK, `{"jobs":[]}`)
}

func TestAJobStartsFromItsInitialPlan(t *testing.T) {
	s, problem := serve(t, Config{}), generate.Retail(60, 1)
	good, err := pipeline.Solve(t.Context(), problem, pipeline.Options{Iterations: 20_000, Workers: 1})
	must(t, err)
	job, err := s.client.Submit(t.Context(), problem, api.Submission{Options: pipeline.Options{Iterations: 1, Initial: good}}, "")
	must(t, err)
	if cost := *s.await(job.ID, api.Done).BestCost; cost > good.Cost.Total+models.Tolerance {
		t.Errorf("the plan costs %v, and the one that it began with %v", cost, good.Cost.Total)
	}
}

func TestFinishedJobsExpire(t *testing.T) {
	s := serve(t, Config{Limits: Limits{Retention: time.Millisecond}})
	id := s.submit(brief)
	servertest.Eventually(t, "the job to expire", func() bool { return s.call("GET /v1/jobs/"+id, nil).status == http.StatusNotFound })
}

func TestRoadsComeFromTheOperatorsServer(t *testing.T) {
	roads := httptest.NewServer(&osrmtest.Server{})
	defer roads.Close()
	s := serve(t, Config{OSRM: roads.URL})
	job := s.await(s.submit(brief), api.Done)
	s.checkedPlan(job.ID)
	s.call("GET /v1/jobs/"+job.ID+"/problem", nil).is(http.StatusOK, `"durations"`)
	if slices.Contains(job.Warnings, words.StraightLineNote) {
		t.Errorf("the warnings are %q", job.Warnings)
	}
	route := "/v1/jobs/" + job.ID
	plan := s.call("GET "+route+"/plan", nil).body
	for _, body := range []string{plan, s.call("POST "+route+"/evaluate", []byte(plan)).body, s.call("GET "+route+"/problem", nil).body, fmt.Sprint(*job.BestCost)} {
		if noise := regexp.MustCompile(`.{0,30}\.\d{7,}`).FindString(body); noise != "" {
			t.Errorf("OSRM's tenths leave %s", noise)
		}
	}

	broken := httptest.NewServer(http.NotFoundHandler())
	defer broken.Close()
	s = serve(t, Config{OSRM: broken.URL})
	if job := s.await(s.submit(brief), api.Failed); !strings.Contains(job.Error, "OSRM") {
		t.Errorf("the job failed with %q", job.Error)
	}
}

func TestTheTokenGuardsEveryV1Route(t *testing.T) {
	s := serve(t, Config{Token: "sesame"})
	for _, pattern := range patterns(t) {
		line := strings.NewReplacer("{id}", "x", "{$}", "").Replace(pattern)
		if !strings.Contains(line, " /v1/") {
			// VROOM's requests have a test of their own.
			if strings.HasPrefix(line, "GET ") {
				s.call(line, nil).is(http.StatusOK)
			}
			continue
		}
		for _, credentials := range []string{"", "Bearer ", "Bearer sesam", "Basic sesame"} {
			s.call(line, nil, "Authorization", credentials).is(http.StatusUnauthorized)
		}
		if s.call(line, nil, "Authorization", "Bearer sesame").status == http.StatusUnauthorized {
			t.Errorf("%s refuses the token", line)
		}
	}
}

func TestWithNoTokenOtherSitesAreRefused(t *testing.T) {
	s := serve(t, Config{})
	s.call("GET /v1/jobs", nil, "Host", "localhost:8080").is(http.StatusOK)
	s.call("GET /v1/jobs", nil, "Host", "routes.example").is(http.StatusForbidden, "--token")
	s.call("POST /v1/jobs", problemFile(t, 5), "Sec-Fetch-Site", "cross-site").is(http.StatusForbidden)
	serve(t, Config{NoAuth: true}).call("GET /v1/jobs", nil, "Host", "routes.example").is(http.StatusOK)
}

// anyAddress claims to listen on every interface.
type anyAddress struct{ net.Listener }

func (anyAddress) Addr() net.Addr { return &net.TCPAddr{IP: net.IPv4zero, Port: 8080} }

func TestListeningBeyondLoopbackNeedsATokenOrAnOptOut(t *testing.T) {
	if err := (&Config{Listener: anyAddress{}}).Validate(); err == nil || !strings.Contains(err.Error(), "--token") {
		t.Errorf("got %v", err)
	}
	must(t, (&Config{Listener: anyAddress{}, Token: "sesame"}).Validate())
	must(t, (&Config{Listener: anyAddress{}, NoAuth: true}).Validate())
}

func TestAConfigurationNeedsASoundConnection(t *testing.T) {
	for want, connection := range map[string]Connection{
		"go together": {NATS: "nats://127.0.0.1"},
		"Redis URL":   {NATS: "nats://127.0.0.1", Redis: "http://127.0.0.1"},
		"3ns":         {Heartbeat: 3},
		"-1s":         {Heartbeat: -time.Second},
		"credentials": {NATSCredentials: "absent.creds"},
	} {
		config := Config{Listener: anyAddress{}, NoAuth: true, Connection: connection}
		if err := config.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gave %v, want %q", connection, err, want)
		}
	}
}

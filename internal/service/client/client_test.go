package client

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/kervan-vrp/kervan/internal/generate"
	"github.com/kervan-vrp/kervan/internal/service/api"
)

// scripted returns a client of a service that gives these answers in turn, and must be asked for each.
func scripted(t *testing.T, answers ...http.HandlerFunc) *Client {
	var asked atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		answers[min(int(asked.Add(1)), len(answers))-1](w, r)
	}))
	t.Cleanup(func() {
		if server.Close(); int(asked.Load()) != len(answers) {
			t.Errorf("%d requests, want %d", asked.Load(), len(answers))
		}
	})
	c, err := New(server.URL, "")
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func answer(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}
}

func hangUp(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }

func TestASubmissionIsRetriedUnderOneKey(t *testing.T) {
	keys := make(chan string, tries)
	noting := func(next http.HandlerFunc) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			keys <- r.Header.Get("Idempotency-Key")
			next(w, r)
		}
	}
	c := scripted(t, noting(answer(http.StatusServiceUnavailable, "")), noting(answer(http.StatusAccepted, `{"id": "a"}`)))
	job, err := c.Submit(t.Context(), generate.Retail(3, 1), api.Submission{}, "")
	if err != nil || job.ID != "a" {
		t.Fatalf("got %+v and %v", job, err)
	}
	if first, second := <-keys, <-keys; first == "" || first != second {
		t.Errorf("the keys are %q and %q", first, second)
	}
}

func TestARefusalIsNotRetried(t *testing.T) {
	err := scripted(t, answer(http.StatusNotFound, `{"detail": "no such job"}`)).Delete(t.Context(), "a")
	if !BadInput(err) || err.Error() != "no such job" {
		t.Errorf("got %v", err)
	}
}

func TestADeleteWhoseAnswerWasLostSucceeds(t *testing.T) {
	if err := scripted(t, hangUp, answer(http.StatusNotFound, "")).Delete(t.Context(), "a"); err != nil {
		t.Error(err)
	}
}

func TestWaitingOutlastsTheService(t *testing.T) {
	event := func(state string) http.HandlerFunc {
		return answer(http.StatusOK, fmt.Sprintf(": ping\n\ndata: {\"id\": \"a\", \"state\": %q}\n\n", state))
	}
	away := answer(http.StatusBadGateway, "")
	var seen []string
	job, err := scripted(t, event(api.Running), away, away, event(api.Done)).Wait(t.Context(), "a", Watcher{
		Changed: func(job api.Job) { seen = append(seen, job.State) },
		Lost:    func(error) { seen = append(seen, "lost") },
	})
	if err != nil || job.State != api.Done || !slices.Equal(seen, []string{api.Running, "lost", api.Done}) {
		t.Errorf("got %+v and %v, after %q", job, err, seen)
	}
}

func TestAProblemMayBeLongerThanAStream(t *testing.T) {
	if testing.Short() {
		t.Skip("128 MB take a minute under the race detector")
	}
	c := scripted(t, func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `{"depots": [{"id": "dc", "x": 0, "y": 0}], "vehicle_types": [{"id": "van", "capacity": 1}],
			"orders": [{"id": "a", "x": 1, "y": 0, "demand": 1}]}`)
		megabyte := strings.Repeat(" ", 1<<20)
		for range 128 {
			_, _ = io.WriteString(w, megabyte)
		}
	})
	if problem, err := c.Problem(t.Context(), "a"); err != nil || len(problem.Orders) != 1 {
		t.Errorf("got %v", err)
	}
}

func TestNotesAreLeftOutForAServiceThatKnowsNoRoads(t *testing.T) {
	earlier := func(w http.ResponseWriter, r *http.Request) {
		if r.FormValue(api.RoadsPart) != "" {
			answer(http.StatusBadRequest, `{"detail": "the part \"roads\" is unknown or repeated: a form has \"problem\""}`)(w, r)
			return
		}
		answer(http.StatusAccepted, `{"id": "a"}`)(w, r)
	}
	p := generate.Retail(3, 1)
	p.Notes = []string{"a stop was moved"}
	if job, err := scripted(t, earlier, earlier).Submit(t.Context(), p, api.Submission{}, ""); err != nil || job.ID != "a" || p.Notes == nil {
		t.Errorf("got %+v and %v, and the notes are %q", job, err, p.Notes)
	}
}

package osrm

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/kervan-vrp/kervan/internal/roads/osrm/osrmtest"
	"github.com/kervan-vrp/kervan/internal/roads/stops"
	"github.com/kervan-vrp/kervan/pkg/models"
)

func replyWith(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

func hangUp(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }

func TestPassingFaultsAreRetried(t *testing.T) {
	cutOff := func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Length", "500")
		_, _ = io.WriteString(w, `{"code":"Ok","durations":[[0,`)
	}
	script := []http.HandlerFunc{hangUp, replyWith(503, ""), replyWith(429, ""), cutOff, new(osrmtest.Server).ServeHTTP}
	var calls atomic.Int64
	p := stores(5)
	mustFill(t, p, serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { script[calls.Add(1)-1](w, r) })))
	checkEveryCell(t, p)
}

func TestFailuresNameTheirCauseAndNoSecret(t *testing.T) {
	elsewhere := &osrmtest.Server{}
	for _, c := range []struct {
		want     string
		requests int64
		handler  http.Handler
	}{
		{"gave up after 5 attempts: it answered 502", 5, replyWith(502, "")},
		{"gave up after 5 attempts: EOF", 5, http.HandlerFunc(hangUp)},
		{`"NoSegment": "No road"`, 1, replyWith(400, `{"code":"NoSegment","message":"No road"}`)},
		{"not as OSRM does", 1, replyWith(200, "<html>")},
		{"no distances", 1, replyWith(200, `{"code":"Ok","durations":[[0,1],[1,0]]}`)},
		{"not the 2 by 2 table", 1, replyWith(200, `{"code":"Ok","sources":[{},{}],"durations":[[0,1],[1,0]],"distances":[[0,1],[1]]}`)},
		{"even two points", 3, replyWith(414, "")},
		{"redirects are not followed", 1, http.RedirectHandler(serve(t, elsewhere).URL, http.StatusFound)},
	} {
		var calls atomic.Int64
		opts := serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			calls.Add(1)
			c.handler.ServeHTTP(w, r)
		}))
		opts.URL = strings.Replace(opts.URL, "//", "//planner:secret@", 1) + "?key=secret"
		_, err := Fill(t.Context(), stores(2), opts)
		if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "secret") || calls.Load() != c.requests {
			t.Errorf("got %v after %d requests, want %q after %d", err, calls.Load(), c.want, c.requests)
		}
	}
	if elsewhere.Requests.Load() != 0 {
		t.Error("a redirect was followed")
	}
}

func TestRetryAfterIsHonouredWithinABound(t *testing.T) {
	for header, want := range map[string]time.Duration{"": 0, "2": 2 * time.Second, "99999999999": maxRetryAfter} {
		_, err := interpret(&http.Response{StatusCode: http.StatusTooManyRequests, Header: http.Header{"Retry-After": {header}}}, nil)
		if failure, ok := errors.AsType[transient](err); !ok || failure.retryAfter != want {
			t.Errorf("Retry-After %q gave %#v, want a wait of %v", header, err, want)
		}
	}
}

func TestCancellingStopsTheWait(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	opts := serve(t, http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		cancel()
		<-r.Context().Done()
	}))
	if _, err := Fill(ctx, stores(250), opts); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestANegativeDistanceBecomesTheStraightLine(t *testing.T) {
	p := stores(2)
	mustFill(t, p, serve(t, replyWith(200, `{"code":"Ok","sources":[{},{}],"durations":[[0,6],[6,0]],"distances":[[0,-86.8],[52,0]]}`)))
	want := straightKm(*p.Depots[0].Point, *p.Orders[0].Point)
	if got := p.Travel.Distances.At(0, 1); math.Abs(got-want) > 1e-4 || want < 1 {
		t.Errorf("got %v km, want %v", got, want)
	}
}

func TestTheAddressMayCarryAPrefixAProfileAndAKey(t *testing.T) {
	const rest = "/27.250000,38.500000%3B27.613000,38.037000?"
	points, _ := distinctPoints(stops.Of(stores(2)))
	for address, want := range map[string]string{
		"http://roads.test:5000/":          "http://roads.test:5000/table/v1/driving" + rest + "annotations",
		"https://roads.test/lorry?key=k":   "https://roads.test/lorry/table/v1/driving" + rest + "key=k&annotations",
		"http://roads.test/table/v1/truck": "http://roads.test/table/v1/truck" + rest + "annotations",
	} {
		c, err := newClient(address)
		if err != nil || CheckURL(address) != nil {
			t.Fatal(err)
		}
		if got := c.requestURL(points, points); !strings.HasPrefix(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestRequestsPassAProxyThatDropsSemicolons(t *testing.T) {
	behind, err := url.Parse(serve(t, &osrmtest.Server{}).URL)
	if err != nil {
		t.Fatal(err)
	}
	// This proxy drops a parameter that holds a bare semicolon. Others cut the path at one.
	opts := serve(t, &httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) {
		if strings.Contains(r.In.RequestURI, ";") {
			t.Errorf("a bare semicolon in %.80s", r.In.RequestURI)
		}
		r.SetURL(behind)
	}})
	p := stores(120)
	mustFill(t, p, opts)
	checkEveryCell(t, p)
	if _, err := Line(t.Context(), []models.Point{*p.Depots[0].Point, *p.Orders[0].Point}, opts.URL); err != nil {
		t.Error(err)
	}
}

func TestTenthsLeaveNoNoise(t *testing.T) {
	p := stores(2)
	mustFill(t, p, serve(t, replyWith(200, `{"code":"Ok","sources":[{},{}],"durations":[[0,12.4],[7010.7,0]],"distances":[[0,116842.2],[0.7,0]]}`)))
	if got := fmt.Sprint(p.Travel.Distances.Cells, p.Travel.Durations.Cells); got != "[0 116.8422 0.0007 0] [0 0.206667 116.845 0]" {
		t.Errorf("the matrices are %s", got)
	}
}

func TestARouteThatDoesNotAddUpIsRefused(t *testing.T) {
	points := []models.Point{*models.LatLon(38, 27).Point, *models.LatLon(39, 27).Point}
	for _, routes := range []string{
		`[]`,
		`[{"geometry":"????","legs":[]}]`,
		`[{"geometry":"????","legs":[{}]}]`,
		`[{"geometry":"????","legs":[{"annotation":{"distance":[1,2]}}]}]`,
		`[{"geometry":"?","legs":[{"annotation":{"distance":[1]}}]}]`,
	} {
		if legs, err := Legs(t.Context(), points, serve(t, replyWith(200, `{"code":"Ok","routes":`+routes+`}`)).URL); err == nil {
			t.Errorf("%s gives %v", routes, legs)
		}
	}
}

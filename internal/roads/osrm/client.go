package osrm

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/kervan-vrp/kervan/pkg/models"
)

const (
	maxAttempts    = 5
	requestTimeout = time.Minute
	maxRetryAfter  = 30 * time.Second
	// idleTimeout is under the 5 s after which osrm-routed closes a connection.
	idleTimeout = 2 * time.Second
	// maxAnswerBytes holds a route of a million points.
	maxAnswerBytes = 16 << 20
)

// firstPause doubles after each failed attempt. Tests shorten it.
var firstPause = 250 * time.Millisecond

var errTooBig = errors.New("it refuses even two points as too big")

// transient is a failure that another attempt may not meet.
type transient struct {
	error
	retryAfter time.Duration
}

// web is shared, so that the many routes of a plan go over a few connections.
var web = &http.Client{
	Transport: &http.Transport{Proxy: http.ProxyFromEnvironment, MaxIdleConnsPerHost: ParallelRequests, IdleConnTimeout: idleTimeout},
	Timeout:   requestTimeout,
	// Customers' positions go to the address that was given and to no other.
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

type client struct {
	// table is the address of the table service, up to its coordinates.
	table *url.URL
	// refusedCells is the size of a request that the server found too big, or 0.
	refusedCells atomic.Int64
}

func newClient(address string) (*client, error) {
	table, err := tableURL(address)
	if err != nil {
		return nil, err
	}
	return &client{table: table}, nil
}

// fetch returns travel from each point of from to each point of to.
func (c *client) fetch(ctx context.Context, from, to []models.Point) (*table, error) {
	t, err := c.fetchWithinLimit(ctx, from, to)
	if err != nil {
		return nil, fmt.Errorf("OSRM at %s: %w", c.table.Host, err)
	}
	return t, nil
}

// fetchWithinLimit halves a request until the server takes it, since servers do not publish their limit.
func (c *client) fetchWithinLimit(ctx context.Context, from, to []models.Point) (*table, error) {
	cells := int64(len(from) * len(to))
	if refused := c.refusedCells.Load(); refused == 0 || cells < refused || cells == 1 {
		reply, err := c.askWithRetries(ctx, c.requestURL(from, to))
		if err == nil {
			return reply.table(from, to)
		} else if !errors.Is(err, errTooBig) || cells == 1 {
			return nil, err
		}
		c.refusedCells.Store(cells)
	}
	rows, columns := len(from), len(to)
	if rows > columns {
		rows = (rows + 1) / 2
	} else {
		columns = (columns + 1) / 2
	}
	whole := newTable(len(from), len(to))
	for row := 0; row < len(from); row += rows {
		for column := 0; column < len(to); column += columns {
			half, err := c.fetchWithinLimit(ctx, from[row:min(row+rows, len(from))], to[column:min(column+columns, len(to))])
			if err != nil {
				return nil, err
			}
			whole.paste(half, row, column)
		}
	}
	return whole, nil
}

func (c *client) askWithRetries(ctx context.Context, address string) (*answer, error) {
	for attempt := 1; ; attempt++ {
		reply, err := c.ask(ctx, address)
		failure, ok := errors.AsType[transient](err)
		if !ok {
			return reply, err
		}
		if attempt == maxAttempts {
			return nil, fmt.Errorf("gave up after %d attempts: %w", maxAttempts, failure.error)
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(max(firstPause<<(attempt-1), failure.retryAfter)):
		}
	}
}

func (c *client) requestURL(from, to []models.Point) string {
	points, query := from, "annotations=duration,distance"
	// The service wants two coordinates at least, so a lone point is sent twice.
	if len(from) == 1 || !slices.Equal(from, to) {
		points = slices.Concat(from, to)
		query += "&sources=" + indices(0, len(from)) + "&destinations=" + indices(len(from), len(points))
	}
	return c.address("table", points, query)
}

// address escapes each semicolon, which common proxies would rewrite or drop. OSRM decodes the whole request line.
func (c *client) address(service string, points []models.Point, query string) string {
	u := *c.table
	u.Path = strings.Replace(u.Path, "/table/v1/", "/"+service+"/v1/", 1) + "/" + coordinates(points)
	u.RawPath = strings.ReplaceAll(u.EscapedPath(), ";", "%3B")
	u.RawQuery = strings.ReplaceAll(strings.TrimPrefix(u.RawQuery+"&"+query+"&generate_hints=false", "&"), ";", "%3B")
	return u.String()
}

// coordinates lists points as lon,lat, to the six decimals that OSRM keeps.
func coordinates(points []models.Point) string {
	pairs := make([]string, len(points))
	for i, p := range points {
		pairs[i] = fmt.Sprintf("%.6f,%.6f", p.X, p.Y)
	}
	return strings.Join(pairs, ";")
}

func indices(first, end int) string {
	var list []string
	for i := first; i < end; i++ {
		list = append(list, strconv.Itoa(i))
	}
	return strings.Join(list, ";")
}

func (c *client) ask(ctx context.Context, address string) (*answer, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, withoutURL(err)
	}
	request.Header.Set("User-Agent", "kervan")
	response, err := web.Do(request)
	if err != nil {
		return nil, transient{error: withoutURL(err)}
	}
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(io.LimitReader(response.Body, maxAnswerBytes))
	if err != nil {
		return nil, transient{error: fmt.Errorf("the answer was cut off: %w", err)}
	}
	return interpret(response, body)
}

// withoutURL drops the request's address from an error: it is pages long and may hold a key.
func withoutURL(err error) error {
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return failure.Err
	}
	return err
}

func interpret(response *http.Response, body []byte) (*answer, error) {
	var reply answer
	isOSRM := json.Unmarshal(body, &reply) == nil && reply.Code != ""
	switch status := response.StatusCode; {
	case status == http.StatusTooManyRequests || status >= http.StatusInternalServerError:
		seconds, _ := strconv.ParseInt(response.Header.Get("Retry-After"), 10, 32)
		wait := min(time.Duration(seconds)*time.Second, maxRetryAfter)
		return nil, transient{fmt.Errorf("it answered %s", response.Status), wait}
	case status == http.StatusRequestURITooLong || reply.Code == "TooBig":
		return nil, errTooBig
	case status >= http.StatusMultipleChoices && status < http.StatusBadRequest:
		return nil, fmt.Errorf("it answered %s, and redirects are not followed; give the final address", response.Status)
	case !isOSRM:
		return nil, fmt.Errorf("it answered %s, but not as OSRM does; check the address", response.Status)
	case reply.Code == "NoRoute":
		return nil, fmt.Errorf("it answered %q: %w", reply.Code, ErrNoRoute)
	case reply.Code != "Ok":
		return nil, fmt.Errorf("it answered %.40q: %.200q", reply.Code, reply.Message)
	}
	return &reply, nil
}

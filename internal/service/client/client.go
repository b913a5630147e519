// Package client calls the job service's HTTP API.
package client

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/kervan-vrp/kervan/internal/roads/shape"
	"github.com/kervan-vrp/kervan/internal/service/api"
	"github.com/kervan-vrp/kervan/internal/service/codec"
	"github.com/kervan-vrp/kervan/internal/service/delay"
	"github.com/kervan-vrp/kervan/pkg/formats"
	"github.com/kervan-vrp/kervan/pkg/models"
)

const (
	// A request is tried a few times, which rides out one coordinator giving way to another.
	tries      = 4
	retryPause = 250 * time.Millisecond
	// requestTimeout allows for the largest upload on a slow line.
	requestTimeout = 15 * time.Minute
)

// Client talks to one service.
type Client struct {
	base  *url.URL
	token string
}

// New does not contact the service. The token may be empty.
func New(server, token string) (*Client, error) {
	if !strings.Contains(server, "://") {
		server = "http://" + server
	}
	base, err := url.Parse(server)
	if err != nil || base.Host == "" || base.Scheme != "http" && base.Scheme != "https" {
		return nil, errors.New("the server's URL is not of the form http://host:port or https://host:port")
	}
	return &Client{base: base, token: token}, nil
}

// Submit returns the stored job. It makes up an idempotency key if given none, so that it can retry.
func (c *Client) Submit(ctx context.Context, problem *models.Problem, submission api.Submission, key string) (api.Job, error) {
	job, err := c.submit(ctx, problem, submission, key)
	switch {
	case !knowsNoRoads(err):
		return job, err
	case problem.Roads != nil:
		return job, fmt.Errorf("the job service is of a release that takes no roads from a map: %w", err)
	}
	// The part held only notes, which the user has had as warnings.
	bare := *problem
	bare.Notes = nil
	return c.submit(ctx, &bare, submission, key)
}

func (c *Client) submit(ctx context.Context, problem *models.Problem, submission api.Submission, key string) (job api.Job, err error) {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	if err := writeForm(form, problem, submission.Options.Initial); err != nil {
		return job, err
	}
	r := request{method: http.MethodPost, path: "v1/jobs", query: submission.Query(), body: body.Bytes(), header: http.Header{
		"Content-Type": {form.FormDataContentType()}, "Idempotency-Key": {cmp.Or(key, rand.Text())},
		// A refusal then comes before a large body is sent.
		"Expect": {"100-continue"},
	}}
	err = c.call(ctx, r, into(&job))
	return job, err
}

func writeForm(form *multipart.Writer, problem *models.Problem, initial *models.Plan) error {
	part, err := form.CreateFormField(api.ProblemPart)
	if err == nil {
		err = formats.WriteProblem(part, problem)
	}
	if err == nil {
		err = writeRoads(form, problem)
	}
	if err == nil && initial != nil {
		if part, err = form.CreateFormField(api.InitialPart); err == nil {
			err = json.NewEncoder(part).Encode(initial)
		}
	}
	return errors.Join(err, form.Close())
}

func writeRoads(form *multipart.Writer, problem *models.Problem) error {
	roads, err := codec.EncodeRoads(problem)
	if roads == nil {
		return err
	}
	part, err := form.CreateFormField(api.RoadsPart)
	if err == nil {
		_, err = part.Write(roads)
	}
	return err
}

// List returns the newest jobs, in one state if that is not empty.
func (c *Client) List(ctx context.Context, state string, limit int) ([]api.Job, error) {
	var list api.JobList
	query := url.Values{"state": {state}, "limit": {strconv.Itoa(limit)}}
	err := c.call(ctx, request{method: http.MethodGet, path: "v1/jobs", query: query}, into(&list))
	return list.Jobs, err
}

// Job returns a job as it is now.
func (c *Client) Job(ctx context.Context, id string) (job api.Job, err error) {
	err = c.call(ctx, about(http.MethodGet, id, ""), into(&job))
	return job, err
}

// Cancel asks a job to stop, and returns it as it is now.
func (c *Client) Cancel(ctx context.Context, id string) (job api.Job, err error) {
	err = c.call(ctx, about(http.MethodPost, id, "/cancel"), into(&job))
	return job, err
}

// Delete removes a job.
func (c *Client) Delete(ctx context.Context, id string) error {
	return c.call(ctx, about(http.MethodDelete, id, ""), func(io.Reader) error { return nil })
}

// Plan returns a job's best plan so far.
func (c *Client) Plan(ctx context.Context, id string) (plan *models.Plan, err error) {
	err = c.call(ctx, about(http.MethodGet, id, "/plan"), into(&plan))
	return plan, err
}

// Problem returns a job's problem, with any roads that the service added.
func (c *Client) Problem(ctx context.Context, id string) (problem *models.Problem, err error) {
	r := about(http.MethodGet, id, "/problem")
	r.header = http.Header{"Accept": {codec.MediaType + ", application/json"}}
	err = c.call(ctx, r, func(body io.Reader) (err error) {
		problem, err = codec.Decode(body)
		return err
	})
	return problem, err
}

// Shapes returns the roads that the routes of a plan for a job take. It is nil from a release that draws none.
func (c *Client) Shapes(ctx context.Context, id string, plan *models.Plan) (drawing *shape.Drawing, err error) {
	r := about(http.MethodPost, id, "/shapes")
	if r.body, err = json.Marshal(plan); err != nil {
		return nil, err
	}
	if err = c.call(ctx, r, into(&drawing)); notFound(err) {
		return nil, nil
	} else if err == nil {
		_, err = drawing.Lines()
	}
	return drawing, err
}

// Cluster returns the workers and their backlog.
func (c *Client) Cluster(ctx context.Context) (cluster api.Cluster, err error) {
	err = c.call(ctx, request{method: http.MethodGet, path: "v1/cluster"}, into(&cluster))
	return cluster, err
}

type request struct {
	method, path string
	query        url.Values
	header       http.Header
	body         []byte
}

func about(method, id, route string) request {
	return request{method: method, path: "v1/jobs/" + url.PathEscape(id) + route}
}

func into(value any) func(io.Reader) error {
	return func(body io.Reader) error { return json.NewDecoder(body).Decode(value) }
}

// call retries, which every route allows.
func (c *Client) call(ctx context.Context, r request, read func(io.Reader) error) error {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	for try := 1; ; try++ {
		err := c.do(ctx, r, read)
		if try > 1 && r.method == http.MethodDelete && notFound(err) {
			return nil // An earlier try may have worked, and only its answer been lost.
		}
		if err == nil || !transient(err) || try == tries || !delay.Pause(ctx, time.Duration(try)*retryPause) {
			return err
		}
	}
}

func (c *Client) do(ctx context.Context, r request, read func(io.Reader) error) error {
	address := c.base.JoinPath(r.path)
	address.RawQuery = r.query.Encode()
	sent, err := http.NewRequestWithContext(ctx, r.method, address.String(), bytes.NewReader(r.body))
	if err != nil {
		return err
	}
	if r.header != nil {
		sent.Header = r.header.Clone()
	}
	if c.token != "" {
		sent.Header.Set("Authorization", "Bearer "+c.token)
	}
	response, err := http.DefaultClient.Do(sent)
	if err != nil {
		return fmt.Errorf("cannot reach the job service at %s: %w", c.base.Host, errors.Unwrap(err))
	}
	defer func() { _ = response.Body.Close() }() // It was only read.
	if response.StatusCode >= http.StatusMultipleChoices {
		return refusalOf(response)
	}
	if err := read(response.Body); err != nil {
		return fmt.Errorf("reading the answer of %s: %w", c.base.Host, err)
	}
	return nil
}

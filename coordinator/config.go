package coordinator

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"time"

	"go.uber.org/zap"

	"github.com/kervan-vrp/kervan/internal/roads/osrm"
	"github.com/kervan-vrp/kervan/internal/roads/source"
	"github.com/kervan-vrp/kervan/internal/service/dispatch"
)

// Connection says how to reach NATS and Redis. It is the same type as the worker's.
// Its fields are NATS and Redis (URLs), NATSCredentials (a file), NATSTLS, RedisTLS, Heartbeat,
// NATSReplicas and RedisWaitReplicas.
type Connection = dispatch.Connection

// Config steers Run. Only the Listener is required.
type Config struct {
	// Listener serves the API and the dashboard. Run closes it.
	Listener net.Listener
	// TLS, if set, makes that HTTPS.
	TLS *tls.Config
	// Token, if set, is the bearer token that every /v1 route and VROOM request needs.
	Token string
	// NoAuth allows a Listener beyond loopback with no Token, which opens every job to that network.
	NoAuth bool

	// Connection, with no URLs, leaves the coordinator alone in memory, where jobs end with it.
	Connection Connection
	// Slots is the number of tasks that run at once in memory, by default the usable cores.
	Slots int
	// OSRM, if set, is the server that gives road matrices to geographic problems without their own.
	OSRM string
	// Map, if set, is an .osm.pbf file that gives them roads in place of OSRM. MapCache is a folder that
	// keeps it prepared from one start to the next.
	Map, MapCache string
	// Vroom may be nil. It also names the OSRM servers of single profiles.
	Vroom  *VroomConfig
	Limits Limits
	Logger *zap.Logger
}

// Limits bound what clients can ask for. A zero field stands for that of DefaultLimits.
type Limits struct {
	// BodyBytes bounds a submission, and Orders its problem.
	BodyBytes int64
	Orders    int
	// TimeLimit also bounds iterations, to about as many as one core does in that time.
	TimeLimit time.Duration
	// Queued and Running count jobs over all coordinators. The more that run, the less each gets.
	Queued, Running int
	// Retention is how long a finished job is kept.
	Retention time.Duration
}

// DefaultLimits are well above a retailer's night.
func DefaultLimits() Limits {
	return Limits{
		BodyBytes: 256 << 20, Orders: 200_000, TimeLimit: 12 * time.Hour,
		Queued: 1000, Running: 8, Retention: 7 * 24 * time.Hour,
	}
}

func (l Limits) withDefaults() Limits {
	d := DefaultLimits()
	return Limits{
		BodyBytes: cmp.Or(l.BodyBytes, d.BodyBytes), Orders: cmp.Or(l.Orders, d.Orders), TimeLimit: cmp.Or(l.TimeLimit, d.TimeLimit),
		Queued: cmp.Or(l.Queued, d.Queued), Running: cmp.Or(l.Running, d.Running), Retention: cmp.Or(l.Retention, d.Retention),
	}
}

func (c *Config) inMemory() bool { return c.Connection.NATS == "" && c.Connection.Redis == "" }

// open tells whether anyone who can connect may use the API, without the operator having said so.
func (c *Config) open() bool { return c.Token == "" && !c.NoAuth }

// Validate tells whether Run would accept the configuration.
func (c *Config) Validate() error {
	if c.Listener == nil {
		return errors.New("a coordinator needs a listener")
	}
	if address, ok := c.Listener.Addr().(*net.TCPAddr); ok && !address.IP.IsLoopback() && c.open() {
		return fmt.Errorf("%s can be reached from other hosts: set --token, or --no-auth if that network is trusted", address)
	}
	l := c.Limits
	if min(l.Orders, l.Queued, l.Running, c.Slots) < 0 || min(l.TimeLimit, l.Retention) < 0 || l.BodyBytes < 0 {
		return errors.New("a coordinator's limits and slots cannot be negative")
	}
	if err := errors.Join(c.Connection.Validate(), c.vroom().validate()); err != nil {
		return err
	}
	if c.Map != "" && c.servers().HasServer() {
		return source.ErrBoth
	}
	return c.servers().Check()
}

func (c *Config) servers() osrm.Options {
	return osrm.Options{URL: c.OSRM, Profiles: c.vroom().OSRMProfiles}
}

package main

import (
	"errors"
	"fmt"
	"math"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"go.uber.org/zap"

	"github.com/kervan-vrp/kervan/coordinator"
)

const defaultAddress = "127.0.0.1:8080"

type coordinatorFlags struct {
	service   serviceFlags
	config    coordinator.Config
	listen    string
	file      mapFlags
	https     tlsFiles
	maxBodyMB int64
}

func newCoordinatorCommand() *cobra.Command {
	var f coordinatorFlags
	cmd := &cobra.Command{
		Use:   "coordinator",
		Short: "Run the job service",
		Long: `Run the job service: an HTTP API and a dashboard. With --nats and --redis, workers solve
the jobs and Redis keeps them. Without, it runs alone and its jobs end with it.`,
		Example: `  kervan coordinator
  kervan coordinator --listen :8080 --token "$TOKEN" --nats nats://127.0.0.1:4222 --redis redis://127.0.0.1:6379`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.listen, "listen", defaultAddress, "`address` to serve on; any but loopback needs --token or --no-auth")
	flags.StringVar(&f.config.Token, "token", "", "bearer `token` that every /v1 route and VROOM request needs")
	flags.BoolVar(&f.config.NoAuth, "no-auth", false, "serve beyond loopback with no token")
	flags.StringVar(&f.https.cert, "tls-cert", "", "serve HTTPS with the certificate in this `file`")
	flags.StringVar(&f.https.key, "tls-key", "", "key `file` of that certificate")
	f.file.register(cmd, "take roads for problems with no matrix from the OpenStreetMap extract in this .osm.pbf `file`")
	flags.StringVar(&f.config.OSRM, "osrm", "", "take roads for problems with no matrix from the OSRM server at this `URL`")
	f.config.Vroom = &coordinator.VroomConfig{}
	flags.StringToStringVar(&f.config.Vroom.OSRMProfiles, "osrm-profile", nil, osrmProfileUsage)
	flags.StringSliceVar(&f.config.Vroom.AllowedOrigins, "allow-origin", nil, "`origins` whose pages may send VROOM's requests, such as https://plan.example")
	flags.Var(positiveFlag(&f.config.Slots), "slots", "tasks to run at once when alone (default the usable cores)")
	flags.Var(positiveFlag(&f.service.given.RedisWaitReplicas), "redis-wait-replicas", "Redis replicas that must have a job before it is accepted (default none)")
	cmd.MarkFlagsRequiredTogether("tls-cert", "tls-key")
	f.registerLimits(flags)
	f.service.register(cmd)
	return cmd
}

func (f *coordinatorFlags) registerLimits(flags *pflag.FlagSet) {
	limit := func(value pflag.Value, name, usage string, fallback any) {
		flags.Var(value, name, fmt.Sprintf("%s (default %v)", usage, fallback))
	}
	l, defaults := &f.config.Limits, coordinator.DefaultLimits()
	limit(positiveFlag(&f.maxBodyMB), "max-body-mb", "largest submission, in MiB", defaults.BodyBytes>>20)
	limit(positiveFlag(&l.Orders), "max-orders", "most orders in a job", defaults.Orders)
	limit(positiveFlag(&l.TimeLimit), "max-time-limit", "longest time limit of a job", defaults.TimeLimit)
	limit(positiveFlag(&l.Queued), "max-queued", "most jobs that may wait", defaults.Queued)
	limit(positiveFlag(&l.Running), "max-running", "most jobs that share the workers at once", defaults.Running)
	limit(positiveFlag(&l.Retention), "retention", "how long to keep a finished job", defaults.Retention)
}

func (f *coordinatorFlags) run(cmd *cobra.Command) (err error) {
	config := f.config
	config.Limits.BodyBytes = min(f.maxBodyMB, math.MaxInt32) << 20
	config.Map, config.MapCache = f.file.path, cacheFolder(cmd, "map-cache", "maps")
	config.Logger = f.service.logger(cmd.ErrOrStderr())
	if config.Connection, err = f.service.connection(); err != nil {
		return err
	}
	if config.TLS, err = f.https.config(); err != nil {
		return badInput(err)
	}
	if config.Listener, err = listen(f.listen); err != nil {
		return err
	}
	if err := config.Validate(); err != nil {
		return badInput(errors.Join(err, config.Listener.Close()))
	}
	// The garbage collector, and the bound on uploads, then follow the container's limit.
	if _, err := memlimit.Set(); err != nil {
		config.Logger.Debug("found no container's memory limit", zap.Error(err))
	}
	ctx, stop := untilSignal(cmd.Context())
	defer stop()
	return mapError(coordinator.Run(ctx, config))
}

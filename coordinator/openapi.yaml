openapi: 3.1.0
info:
  title: Kervan job service
  version: "1"
  description: |
    Submit vehicle-routing problems as jobs, follow them, and fetch their plans.
    Later releases may add routes, parameters and keys.
  license: {name: MIT, identifier: MIT}
servers:
  - url: .
security:
  - token: []
  - {}

paths:
  /v1/jobs:
    post:
      operationId: submitJob
      summary: Store a problem as a job
      parameters:
        - name: Idempotency-Key
          in: header
          description: The same request with the same key finds the same job, until that is deleted or expires.
          schema: {type: string}
        - name: name
          in: query
          description: The name to list the job under, by default the problem's.
          schema: {type: string, maxLength: 200}
        - name: time_limit
          in: query
          description: Wall time from leaving the queue, such as 30s or 5m, or in seconds. The default grows with the problem.
          schema: {type: string}
        - name: iterations
          in: query
          description: A budget of work in place of time, which makes the job repeatable.
          schema: {type: integer, minimum: 1}
        - name: seed
          in: query
          schema: {type: integer, minimum: 0, default: 1}
        - name: workers
          in: query
          description: Tasks in a round. By default the job's share of the slots or, with iterations, all slots at submission.
          schema: {type: integer, minimum: 1}
        - name: method
          in: query
          schema: {enum: [auto, threshold, setcover], default: auto}
        - name: engine
          in: query
          description: The exact engine for the subproblems that both model.
          schema: {enum: [auto, cp, mip], default: auto}
        - name: split
          in: query
          description: Allows or forbids split deliveries, whatever the problem says.
          schema: {type: boolean}
        - name: rounding
          in: query
          description: How each computed arc is rounded, whatever the problem's format implies.
          schema: {enum: [none, round, trunc1]}
        - name: skip
          in: query
          description: Stages of auto to leave out.
          explode: false
          schema: {type: array, items: {enum: [threshold, proof, search, recombine]}}
        - name: threshold_first
          in: query
          description: The first threshold, as a distance.
          schema: {type: number, exclusiveMinimum: 0}
        - name: threshold_step
          in: query
          description: The growth of the threshold, as a distance.
          schema: {type: number, exclusiveMinimum: 0}
        - name: threshold_max_orders
          in: query
          description: The most orders in an exact subproblem.
          schema: {type: integer, minimum: 1}
        - name: threshold_max_vehicles
          in: query
          description: The most vehicles in an exact subproblem.
          schema: {type: integer, minimum: 1}
      requestBody: {$ref: "#/components/requestBodies/Problem"}
      responses:
        "202":
          description: The job is stored.
          headers:
            Location: {schema: {type: string}}
          content:
            application/json: {schema: {$ref: "#/components/schemas/Job"}}
        "400": {$ref: "#/components/responses/Fault", description: A parameter is unknown or malformed.}
        "413": {$ref: "#/components/responses/Fault", description: The body is over the limit.}
        "422": {$ref: "#/components/responses/Fault", description: "The problem is faulty or over a limit, or the key belongs to another request."}
        "429": {$ref: "#/components/responses/Fault", description: The queue is full.}
        "507": {$ref: "#/components/responses/Fault", description: The job does not fit in the memory that Redis has left.}
        default: {$ref: "#/components/responses/Fault"}
    get:
      operationId: listJobs
      summary: List jobs, newest first
      parameters:
        - {name: limit, in: query, schema: {type: integer, minimum: 0, maximum: 1000, default: 100}}
        - {name: offset, in: query, schema: {type: integer, minimum: 0, default: 0}}
        - {name: state, in: query, schema: {$ref: "#/components/schemas/State"}}
      responses:
        "200":
          description: A page of jobs.
          content:
            application/json: {schema: {$ref: "#/components/schemas/JobList"}}
        default: {$ref: "#/components/responses/Fault"}

  /v1/jobs/{id}:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      operationId: getJob
      summary: Show a job's state, progress and best cost
      responses:
        "200": {$ref: "#/components/responses/Job"}
        default: {$ref: "#/components/responses/Fault"}
    delete:
      operationId: deleteJob
      summary: Remove a job and its plan, stopping it if it runs
      responses:
        "204": {description: The job is gone.}
        default: {$ref: "#/components/responses/Fault"}

  /v1/jobs/{id}/cancel:
    parameters: [{$ref: "#/components/parameters/id"}]
    post:
      operationId: cancelJob
      summary: Stop a job and keep its best plan
      description: |
        A running job stops within a heartbeat, or within about ten if its coordinator has died, but
        not in the middle of its quick plan. A finished job stays as it is.
      responses:
        "202": {$ref: "#/components/responses/Job"}
        default: {$ref: "#/components/responses/Fault"}

  /v1/jobs/{id}/plan:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      operationId: getPlan
      summary: Fetch the best plan so far
      parameters:
        - {name: format, in: query, schema: {enum: [json, csv, xlsx, geojson, html, sol], default: json}}
      responses:
        "200":
          description: A plan that has passed the check.
          content:
            application/json: {}
            text/csv: {}
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {}
            application/geo+json: {}
            text/html: {}
            text/plain: {}
        "409": {$ref: "#/components/responses/Fault", description: The job has no plan yet.}
        "422": {$ref: "#/components/responses/Fault", description: The format cannot hold this plan.}
        default: {$ref: "#/components/responses/Fault"}

  /v1/jobs/{id}/problem:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      operationId: getProblem
      summary: Fetch the problem as it is solved
      responses:
        "200":
          description: A JSON problem, with any road matrices that the service added.
          content:
            application/json: {}
            application/vnd.kervan.problem:
              schema: {description: "For Kervan's own client, which asks for it by Accept. Large matrices are in binary."}
        default: {$ref: "#/components/responses/Fault"}

  /v1/jobs/{id}/evaluate:
    parameters: [{$ref: "#/components/parameters/id"}]
    post:
      operationId: evaluatePlan
      summary: Time, price and check a plan for the job's problem
      description: Routes are timed afresh and get their breaks, but for what is locked. Nothing is stored.
      parameters: [{$ref: "#/components/parameters/view"}]
      requestBody: {$ref: "#/components/requestBodies/Plan"}
      responses:
        "200":
          description: The plan, and the rules that it breaks.
          content:
            application/json: {schema: {$ref: "#/components/schemas/Evaluation"}}
        "409": {$ref: "#/components/responses/Fault", description: The job has no plan yet.}
        "413": {$ref: "#/components/responses/Fault", description: The body is over the limit.}
        "422": {$ref: "#/components/responses/Fault", description: The plan cannot be read.}
        default: {$ref: "#/components/responses/Fault"}

  /v1/jobs/{id}/export:
    parameters: [{$ref: "#/components/parameters/id"}]
    post:
      operationId: exportPlan
      summary: Write a plan for the job's problem in any format
      description: The plan is timed and checked as by evaluate.
      parameters:
        - {name: format, in: query, schema: {enum: [json, csv, xlsx, geojson, html, sol], default: json}}
        - {name: allow_broken, in: query, description: "Writes a plan that breaks rules, and names them in its notes.", schema: {type: boolean, default: false}}
      requestBody: {$ref: "#/components/requestBodies/Plan"}
      responses:
        "200":
          description: The file.
          content:
            "*/*": {}
        "409": {$ref: "#/components/responses/Fault", description: The job has no plan yet.}
        "413": {$ref: "#/components/responses/Fault", description: The body is over the limit.}
        "422": {$ref: "#/components/responses/Fault", description: "The plan cannot be read, breaks a rule or does not fit the format."}
        default: {$ref: "#/components/responses/Fault"}

  /v1/jobs/{id}/shapes:
    parameters: [{$ref: "#/components/parameters/id"}]
    post:
      operationId: drawPlan
      summary: Find the roads that a plan's routes take, for Kervan's own client
      description: The form of the answer may change between releases. Other programs should export GeoJSON.
      requestBody: {$ref: "#/components/requestBodies/Plan"}
      responses:
        "200":
          description: The shapes, which are empty if the service has no roads for the problem.
          content:
            application/json:
              schema: {type: object}
        "409": {$ref: "#/components/responses/Fault", description: The job has no plan yet.}
        "413": {$ref: "#/components/responses/Fault", description: The body is over the limit.}
        "422": {$ref: "#/components/responses/Fault", description: The plan cannot be read.}
        default: {$ref: "#/components/responses/Fault"}

  /v1/jobs/{id}/replan:
    parameters: [{$ref: "#/components/parameters/id"}]
    post:
      operationId: replanJob
      summary: Solve the job's problem again as a new job, from a plan whose locks are kept
      description: It takes the options and the Idempotency-Key of submitJob, with the same defaults, but the name defaults to the first job's.
      requestBody: {$ref: "#/components/requestBodies/Plan"}
      responses:
        "202": {$ref: "#/components/responses/Job"}
        "409": {$ref: "#/components/responses/Fault", description: The job has no plan yet.}
        default: {$ref: "#/components/responses/Fault", description: As for submitJob.}

  /v1/jobs/{id}/events:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      operationId: followJob
      summary: Follow a job as server-sent events
      description: |
        Each event's data is a Job. A `progress` event comes at once and after each change, and an
        `end` event when the job has finished. If the stream closes before that, open it again.
      responses:
        "200":
          description: The stream.
          content:
            text/event-stream: {}
        default: {$ref: "#/components/responses/Fault"}

  /v1/inspect:
    post:
      operationId: inspectProblem
      summary: Say how a submission's files are read, and store nothing
      parameters:
        - {name: split, in: query, description: Allows split deliveries in judging what can be served., schema: {type: boolean, default: false}}
        - {$ref: "#/components/parameters/view"}
      requestBody: {$ref: "#/components/requestBodies/Problem"}
      responses:
        "200":
          description: How the files were read, also if they have faults.
          content:
            application/json: {schema: {$ref: "#/components/schemas/Inspection"}}
        "400": {$ref: "#/components/responses/Fault", description: "A parameter, the form or its mapping is malformed."}
        "413": {$ref: "#/components/responses/Fault", description: The body is over the limit.}
        "422": {$ref: "#/components/responses/Fault", description: The problem is over a limit.}
        default: {$ref: "#/components/responses/Fault"}

  /v1/cluster:
    get:
      operationId: getCluster
      summary: Show the workers and their backlog
      responses:
        "200":
          description: The cluster as it is now.
          content:
            application/json: {schema: {$ref: "#/components/schemas/Cluster"}}
        default: {$ref: "#/components/responses/Fault"}

  /healthz:
    get:
      operationId: checkHealth
      summary: Tell whether the process serves
      security: []
      responses:
        "200": {description: It does.}
  /readyz:
    get:
      operationId: checkReadiness
      summary: Tell whether Redis and JetStream can be used
      security: []
      responses:
        "200": {description: "Both can. A full Redis counts, since its jobs can still be read and deleted."}
        "503": {$ref: "#/components/responses/Fault"}
  /metrics:
    get:
      operationId: getMetrics
      summary: Prometheus metrics
      security: []
      responses:
        "200": {description: The text format.}
  /openapi.yaml:
    get:
      operationId: getDescription
      summary: This description
      security: []
      responses:
        "200": {description: OpenAPI 3.1.}
  /:
    get:
      operationId: getDashboard
      summary: The dashboard
      security: []
      responses:
        "200": {description: An HTML page.}
    post:
      operationId: optimize
      summary: Answer a request in VROOM's JSON, as vroom-express does
      description: The request is solved as a job, which the Location header names. The token may also be sent without Bearer.
      requestBody: {$ref: "#/components/requestBodies/Vroom"}
      responses:
        "200": {$ref: "#/components/responses/VroomAnswer"}
        default: {$ref: "#/components/responses/VroomFailure"}
    options:
      operationId: preflight
      summary: Tell a browser whether its page's origin is listed
      security: []
      responses:
        "204": {description: It is.}
        "403": {$ref: "#/components/responses/VroomFailure"}
  /optimization:
    post:
      operationId: optimizeAsOpenrouteservice
      summary: The same as POST /, where openrouteservice's clients expect it
      requestBody: {$ref: "#/components/requestBodies/Vroom"}
      responses:
        "200": {$ref: "#/components/responses/VroomAnswer"}
        default: {$ref: "#/components/responses/VroomFailure"}
    options:
      operationId: preflightAsOpenrouteservice
      summary: The same as OPTIONS /
      security: []
      responses:
        "204": {description: The origin is listed.}
        "403": {$ref: "#/components/responses/VroomFailure"}
  /health:
    get:
      operationId: checkHealthAsVroom
      summary: Tell whether VROOM's requests can be taken
      security: []
      responses:
        "200": {description: They can.}
        "500": {$ref: "#/components/responses/VroomFailure"}

components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: Needed if the coordinator has a token.}
  parameters:
    id: {name: id, in: path, required: true, schema: {type: string}}
    view: {name: view, in: query, description: "Adds what the dashboard draws, whose form may change between releases.", schema: {type: boolean, default: false}}
  requestBodies:
    Problem:
      required: true
      description: A problem in any single-file format, which is told from its content.
      content:
        "*/*": {}
        multipart/form-data:
          schema:
            type: object
            required: [problem]
            properties:
              problem:
                description: One file of any format, or several CSV files, each under its own name.
                type: array
                items: {contentMediaType: application/octet-stream}
              mapping: {contentMediaType: application/json, description: "How to read spreadsheets: an object of columns, sheets, depots and vehicles."}
              column: {type: array, items: {type: string}, description: "KEY=HEADING, such as demand=Weight."}
              sheet: {type: array, items: {type: string}, description: "ROLE=NAME, such as orders=Sheet1."}
              depot: {type: array, items: {type: string}, description: "LAT,LON or the id of a stop, in place of the depots sheet."}
              vehicle: {type: array, items: {type: string}, description: "A row such as count=3,capacity=100, in place of the vehicles sheet."}
              initial: {contentMediaType: application/octet-stream, description: "A plan to start from, as JSON, CSV, .xlsx or .sol."}
              roads: {contentMediaType: application/octet-stream, description: "The roads and notes that Kervan's own client found with --map or --osrm."}
    Vroom:
      required: true
      description: A request in VROOM's JSON, perhaps with the options g, c, t, x and l.
      content:
        application/json: {schema: {type: object, required: [vehicles]}}
    Plan:
      required: true
      description: A plan, as JSON, CSV, .xlsx or .sol.
      content:
        "*/*": {}
  responses:
    VroomAnswer:
      description: VROOM's answer, with a reason and a message for each unassigned task.
      content:
        application/json: {schema: {type: object, required: [code, summary, unassigned, routes]}}
    VroomFailure:
      description: "The code is 1 for the service's own failure, 2 for bad input, 3 for the routing engine's failure and 4 for too large a request."
      content:
        application/json: {schema: {type: object, required: [code, error], properties: {code: {type: integer}, error: {type: string}}}}
    Job:
      description: The job as it is now.
      content:
        application/json: {schema: {$ref: "#/components/schemas/Job"}}
    Fault:
      description: What went wrong, such as 401 for a wrong token, 404 for no such job, or 503 while Redis is away.
      content:
        application/problem+json: {schema: {$ref: "#/components/schemas/Fault"}}
  schemas:
    State:
      enum: [queued, running, done, failed, cancelled]
    Job:
      type: object
      required: [id, name, state, orders, options, created_at, progress, best_cost, routes, unassigned, warnings, notes]
      properties:
        id: {type: string}
        name: {type: string}
        state: {$ref: "#/components/schemas/State"}
        orders: {type: integer}
        options: {type: object, additionalProperties: {type: string}, description: The query parameters that would submit the job again.}
        created_at: {type: string, format: date-time}
        started_at: {type: string, format: date-time}
        finished_at: {type: string, format: date-time}
        expires_at: {type: string, format: date-time}
        progress: {$ref: "#/components/schemas/Progress"}
        best_cost: {type: [number, "null"], description: Null until there is a plan.}
        plan_status: {enum: [optimal, feasible, partial]}
        routes: {type: integer}
        unassigned: {type: integer, description: "Orders that the best plan does not serve in full, optional ones included."}
        warnings: {type: array, items: {type: string}}
        notes: {type: array, items: {type: string}, description: "The best plan's notes, such as a task that was given up."}
        error: {type: string, description: Why the job failed.}
        bad_input: {type: boolean, description: Whether the error lies with the problem or its options.}
    Progress:
      type: object
      description: As of the latest round.
      required: [stage, round, done, elapsed_seconds, remaining_seconds]
      properties:
        stage: {type: string}
        round: {type: integer}
        done: {type: number, minimum: 0, maximum: 1, description: The share of the budget spent.}
        elapsed_seconds: {type: number}
        remaining_seconds: {type: number, description: 0 under a budget of iterations.}
    JobList:
      type: object
      required: [jobs]
      properties:
        jobs: {type: array, items: {$ref: "#/components/schemas/Job"}}
    Cluster:
      type: object
      required: [mode, slots, busy, backlog, queued_jobs, running_jobs, workers]
      properties:
        mode: {enum: [cluster, memory]}
        slots: {type: integer}
        busy: {type: integer, description: Slots at work at each worker's last heartbeat.}
        backlog: {type: integer, description: Tasks that wait or run.}
        queued_jobs: {type: integer}
        running_jobs: {type: integer}
        workers: {type: array, items: {$ref: "#/components/schemas/Worker"}}
    Worker:
      type: object
      required: [id, slots, busy]
      properties:
        id: {type: string}
        slots: {type: integer}
        busy: {type: integer}
    Inspection:
      type: object
      description: What `kervan inspect --json` prints.
      required: [sheets, missing, totals, warnings, faults, unservable]
      properties:
        sheets: {type: array, items: {type: object}, description: "Each sheet's role, and each column's key and unit."}
        missing: {type: array, items: {enum: [depots, orders, vehicles]}}
        totals: {type: [object, "null"], description: Null after a fault.}
        warnings: {type: array, items: {type: string}}
        faults: {type: array, items: {type: object, properties: {place: {type: string}, message: {type: string}}}}
        unservable: {type: array, items: {type: object}, description: "What no vehicle can serve, as a plan lists unassigned orders."}
        view: {type: object}
    Evaluation:
      type: object
      required: [violations, plan]
      properties:
        violations:
          type: array
          items:
            type: object
            required: [rule, message]
            properties:
              rule: {type: string}
              route: {type: integer, description: "Counted from 1, and left out if no one route is at fault."}
              order: {type: string}
              message: {type: string}
        plan: {type: object, description: A JSON plan.}
        view: {type: object}
    Fault:
      type: object
      required: [type, title, status, detail]
      properties:
        type: {type: string}
        title: {type: string}
        status: {type: integer}
        detail: {type: string, description: "The cause, with a line for each fault."}

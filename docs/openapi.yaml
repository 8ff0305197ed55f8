openapi: 3.1.0
info:
  title: online-graph-filter
  version: "1"
  summary: Cold-start scores over HTTP
  description: >
    The API of `ogf serve`, the Fetch handler, the Cloudflare Workers and the wasi:http component.
    A body is JSON in UTF-8, whatever its Content-Type says, of at most 1 MiB and 16 levels.
    An optional field may be null. An unknown field is refused.
  license: { name: MIT, identifier: MIT }
servers:
  - url: http://127.0.0.1:8787
  - url: "{worker}/models/{name}"
    description: A named model on the learning Worker
    variables:
      worker: { default: "http://127.0.0.1:8787" }
      name: { default: default, description: "1 to 64 letters, digits, dots, dashes and underscores" }
security:
  - token: []

paths:
  /v1/predict:
    post:
      operationId: predict
      summary: The expected rating of each item, in the order asked
      description: The token is needed only to name a `user`.
      security: [{}, { token: [] }]
      parameters: [{ $ref: "#/components/parameters/Fresh" }]
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/PredictRequest" }
      responses:
        "200":
          description: One prediction for each item
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Predictions" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Off" }
        "404": { $ref: "#/components/responses/NoModel" }
        "413": { $ref: "#/components/responses/TooLarge" }
        5XX: { $ref: "#/components/responses/ServerFault" }
  /v1/recommend:
    post:
      operationId: recommend
      summary: The best items that the user has not rated
      description: The token is needed only to name a `user`.
      security: [{}, { token: [] }]
      parameters: [{ $ref: "#/components/parameters/Fresh" }]
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/RecommendRequest" }
      responses:
        "200":
          description: Best first. A score is a rank from 0 to 1, not a rating.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Recommendations" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Off" }
        "404": { $ref: "#/components/responses/NoModel" }
        "413": { $ref: "#/components/responses/TooLarge" }
        5XX: { $ref: "#/components/responses/ServerFault" }
  /v1/observe:
    post:
      operationId: observe
      summary: Learn from a user's ratings, and store them
      description: Ratings that are already stored change nothing, so a retry is safe.
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/ObserveRequest" }
      responses:
        "200": { $ref: "#/components/responses/Stored" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Off" }
        "413": { $ref: "#/components/responses/TooLarge" }
        5XX: { $ref: "#/components/responses/ServerFault" }
  /v1/users/{id}:
    delete:
      operationId: forget
      summary: Erase a user and their ratings
      description: An unknown user is no error, so a retry is safe.
      parameters: [{ name: id, in: path, required: true, schema: { type: string } }]
      responses:
        "200": { $ref: "#/components/responses/Stored" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Off" }
        5XX: { $ref: "#/components/responses/ServerFault" }
  /v1/users/:
    delete:
      operationId: forgetByQuery
      summary: The same, and able to name the ids "." and "..", which a path cannot hold
      parameters: [{ name: id, in: query, required: true, schema: { type: string } }]
      responses:
        "200": { $ref: "#/components/responses/Stored" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Off" }
        5XX: { $ref: "#/components/responses/ServerFault" }
  /v1/model:
    get:
      operationId: downloadModel
      summary: The model file, with every acknowledged write
      responses:
        "200":
          description: A model file
          content: { application/octet-stream: {} }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Off" }
        "404": { $ref: "#/components/responses/NoModel" }
        5XX: { $ref: "#/components/responses/ServerFault" }
    put:
      operationId: uploadModel
      summary: Replace the model
      description: If the file is refused, the old model goes on serving.
      requestBody:
        required: true
        content: { application/octet-stream: {} }
      responses:
        "200": { $ref: "#/components/responses/Stored" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/Unauthorized" }
        "403": { $ref: "#/components/responses/Off" }
        "413": { $ref: "#/components/responses/TooLarge" }
        5XX: { $ref: "#/components/responses/ServerFault" }
  /healthz:
    get:
      operationId: health
      summary: Whether the server is up
      security: []
      responses:
        "200":
          description: It is
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Health" }

components:
  securitySchemes:
    token: { type: http, scheme: bearer, description: The value of OGF_TOKEN on the server }
  parameters:
    Fresh:
      name: Cache-Control
      in: header
      description: With `no-cache`, the learning Worker catches up with every acknowledged write first.
      schema: { type: string }
  responses:
    Stored:
      description: The write is durable
      content: { application/json: { schema: { $ref: "#/components/schemas/Version" } } }
    BadRequest:
      description: The request is malformed or past a limit, or the uploaded file is not a sound model
      content: { application/json: { schema: { $ref: "#/components/schemas/Error" } } }
    Unauthorized:
      description: "`unauthorized`: the token is missing or wrong"
      content: { application/json: { schema: { $ref: "#/components/schemas/Error" } } }
    "Off":
      description: "`disabled`: the server has no token. `read-only`: it takes no writes."
      content: { application/json: { schema: { $ref: "#/components/schemas/Error" } } }
    NoModel:
      description: "`no-model`: nothing has been written under this name on the learning Worker"
      content: { application/json: { schema: { $ref: "#/components/schemas/Error" } } }
    TooLarge:
      description: "`body-too-large` or `model-too-large`"
      content: { application/json: { schema: { $ref: "#/components/schemas/Error" } } }
    ServerFault:
      description: The server or its storage failed. A write may or may not be stored, and is safe to send again.
      content: { application/json: { schema: { $ref: "#/components/schemas/Error" } } }
  schemas:
    Id:
      description: Up to 1024 bytes of UTF-8, or a safe integer. 1 and "1" are one id.
      oneOf:
        - { type: string, minLength: 1, maxLength: 1024 }
        - { type: integer, minimum: -9007199254740991, maximum: 9007199254740991 }
    Ids:
      type: array
      maxItems: 50000
      items: { $ref: "#/components/schemas/Id" }
    Ratings:
      description: Every entry has a rating, or none has (clicks or purchases). Other keys in an entry are ignored.
      type: array
      maxItems: 10000
      items:
        type: object
        required: [item]
        properties:
          item: { $ref: "#/components/schemas/Id" }
          rating: { type: number, minimum: -1.0e+15, maximum: 1.0e+15 }
    PredictRequest:
      type: object
      required: [items]
      additionalProperties: false
      properties:
        user: { oneOf: [{ $ref: "#/components/schemas/Id" }, { type: "null" }] }
        ratings: { oneOf: [{ $ref: "#/components/schemas/Ratings" }, { type: "null" }] }
        items: { $ref: "#/components/schemas/Ids" }
    RecommendRequest:
      type: object
      additionalProperties: false
      properties:
        user: { oneOf: [{ $ref: "#/components/schemas/Id" }, { type: "null" }] }
        ratings: { oneOf: [{ $ref: "#/components/schemas/Ratings" }, { type: "null" }] }
        count: { type: [integer, "null"], minimum: 0, maximum: 10000, default: 10 }
        among: { oneOf: [{ $ref: "#/components/schemas/Ids" }, { type: "null" }] }
        exclude: { oneOf: [{ $ref: "#/components/schemas/Ids" }, { type: "null" }] }
    ObserveRequest:
      type: object
      required: [user, ratings]
      additionalProperties: false
      properties:
        user: { $ref: "#/components/schemas/Id" }
        ratings: { $ref: "#/components/schemas/Ratings" }
    Predictions:
      type: object
      required: [results]
      properties:
        results:
          type: array
          items:
            type: object
            required: [item, score, interval, basis]
            properties:
              item: { type: string }
              score: { type: number }
              interval:
                description: Aims to hold the true rating 80% of the time
                type: array
                items: { type: number }
                minItems: 2
                maxItems: 2
              basis: { enum: [neighbours, prior, unknown-item] }
    Recommendations:
      type: object
      required: [results]
      properties:
        results:
          type: array
          items:
            type: object
            required: [item, score]
            properties:
              item: { type: string }
              score: { type: number, minimum: 0, maximum: 1 }
    Version:
      type: object
      required: [version]
      properties:
        version:
          description: The number of writes that have changed the model since it was fitted
          type: integer
          minimum: 0
    Health:
      type: object
      required: [status]
      properties:
        status: { const: ok }
    Error:
      type: object
      required: [error]
      properties:
        error:
          type: object
          required: [code, message]
          properties:
            code:
              description: Stable, unlike the message. Later releases may add codes.
              enum:
                - invalid-json
                - invalid-argument
                - invalid-id
                - not-finite
                - out-of-range
                - mixed-feedback
                - limit-exceeded
                - not-a-model
                - model-truncated
                - model-damaged
                - model-too-new
                - wrong-model-kind
                - unauthorized
                - disabled
                - read-only
                - not-found
                - no-model
                - method-not-allowed
                - body-too-large
                - model-too-large
                - internal
                - out-of-memory
                - unavailable
            message: { type: string, minLength: 1 }

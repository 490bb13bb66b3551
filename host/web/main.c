/* The program that the page's worker runs, once for each job: COMMAND [KEY=VALUE...]. */
#include <stdlib.h>
#include <string.h>

#include "base/panel_spec.h"
#include "host/connect/sim_port.h"
#include "host/link/loopback.h"
#include "host/web/browser.h"
#include "host/web/message.h"
#include "host/web/playback.h"
#include "host/web/serial_port.h"
#include "target/sim/catalogue.h"

typedef bool port_job(struct port *port, const struct request *request, struct error *error);

static void add_panels(struct json *message)
{
    json_open(message, "panels", '[');
    for (int type = 0; type < PANEL_TYPES; type++) {
        struct panel_config config;
        struct error ignored;
        if (panel_spec_parse(panel_type_name(type), 0, 0, &config, &ignored) &&
            config.wall_columns == 0) {
            json_open(message, NULL, '{');
            json_text(message, "name", panel_type_name(type));
            json_integer(message, "width", config.width);
            json_integer(message, "height", config.height);
            json_text(message, "kind", panel_type_has_colour(type) ? "colour" : "one-bit");
            json_close(message, '}');
        }
    }
    json_close(message, ']');
}

/* Tells of the panels, and of those of the named boards that have a timing model. */
static void describe(int count, char **boards)
{
    struct json message = message_begin("catalogue");
    add_panels(&message);
    json_open(&message, "boards", '[');
    for (int i = 0; i < count; i++) {
        struct error ignored;
        const struct board_entry *entry = catalogue_board(boards[i], &ignored);
        if (entry != NULL && entry->model != NULL) {
            json_open(&message, NULL, '{');
            json_text(&message, "name", entry->name);
            message_add_rates(&message, entry->model->board->rates, MAX_RATES);
            json_close(&message, '}');
        }
    }
    json_close(&message, ']');
    message_send(&message);
}

static bool examine(struct error *error)
{
    struct examination result = serial_port_examine(error);
    if (result.found != DISCOVERY_BOARD) {
        return false;
    }
    struct json message = message_begin("examined");
    json_number(&message, "reopenTime", to_seconds(result.reopen_time));
    json_integer(&message, "resets", result.resets_on_reopening);
    message_send(&message);
    return true;
}

static void send_latest_rate(const struct loopback *loopback)
{
    static const char *const verdicts[] = {[RATE_CLEAN] = "clean",
                                           [RATE_ERRORS] = "errors",
                                           [RATE_NO_ANSWER] = "silent",
                                           [RATE_UNAVAILABLE] = "unavailable"};

    const struct rate_result *result = &loopback->results[loopback->count - 1];
    struct json message = message_begin("rate");
    json_integer(&message, "baud", result->baud);
    json_text(&message, "verdict", verdicts[result->verdict]);
    json_number(&message, "throughput", result->throughput);
    json_number(&message, "roundTrip", to_seconds(result->round_trip));
    json_integer(&message, "packets", result->packets);
    json_integer(&message, "errors", result->errors);
    message_send(&message);
}

static bool test_link(struct port *port, const struct request *request, struct error *error)
{
    struct loopback loopback;
    if (!loopback_test(port, request->display.baud, &browser_cancel, send_latest_rate, &loopback,
                       error)) {
        return false;
    }
    struct json message = message_begin("tested");
    json_text(&message, "through", loopback.is_jumper ? "jumper" : "firmware");
    json_integer(&message, "recommended", loopback.recommended);
    message_send(&message);
    return true;
}

static const struct port_ops *untapped;

static long write_and_tap(struct port *port, const uint8_t *bytes, size_t count)
{
    long taken = untapped->write(port, bytes, count);
    if (taken > 0) {
        browser_tap(bytes, (int)taken);
    }
    return taken;
}

static void tap(struct port *port)
{
    static struct port_ops tapped;

    untapped = port->ops;
    tapped = *untapped;
    tapped.write = write_and_tap;
    port->ops = &tapped;
}

static bool run_on_simulator(port_job *job, const struct request *request, struct error *error)
{
    struct sim_options options = {.board = request->board, .panel = request->panel};
    /* No board offers a rate below the usual greeting rate, but each can be built to greet there.
     */
    if (request->display.baud < GREETING_BAUD) {
        options.faults.greeting_baud = request->display.baud;
    }
    struct sim *sim = sim_open(&options, error);
    if (sim == NULL) {
        return false;
    }
    struct port *port = sim_port_create(
        sim, &(struct sim_port_options){.name = "the simulated line", .is_fast = request->is_fast});
    bool ok = port != NULL || fail_no_memory(error);
    if (port != NULL) {
        if (request->is_fast) {
            tap(port);
        }
        ok = job(port, request, error);
        port->ops->close(port);
    }
    return sim_close(sim, error) && ok;
}

static bool run_on_port(port_job *job, int count, char **arguments, struct error *error)
{
    struct request request;
    if (!request_parse(&request, count, arguments, error)) {
        return false;
    }
    if (request.board != NULL) {
        return run_on_simulator(job, &request, error);
    }
    struct port port = serial_port_make(&request);
    return job(&port, &request, error);
}

static bool run(const char *command, int count, char **arguments, struct error *error)
{
    if (strcmp(command, "describe") == 0) {
        describe(count, arguments);
        return true;
    }
    if (strcmp(command, "examine") == 0) {
        return examine(error);
    }
    if (strcmp(command, "play") == 0) {
        return run_on_port(playback_run, count, arguments, error);
    }
    if (strcmp(command, "loopback") == 0) {
        return run_on_port(test_link, count, arguments, error);
    }
    return fail(error, "there is no command '%s'; reload the page", command);
}

int main(int argc, char **argv)
{
    struct error error;
    if (argc < 2) {
        return EXIT_FAILURE;
    }
    if (run(argv[1], argc - 2, argv + 2, &error)) {
        return EXIT_SUCCESS;
    }
    struct json message = message_begin("failed");
    json_text(&message, "text", error.text);
    message_send(&message);
    return EXIT_FAILURE;
}

#include "host/play/route.h"

#include "base/count.h"

struct link_snapshot route_line(const struct route *route)
{
    if (route->is_ahead) {
        return board_queue_line(route->queue);
    }
    struct link *link = route->link;
    nanos now = link_now(link);
    return (struct link_snapshot){now, max_nanos(link_free_at(link), now), link_byte_time(link)};
}

bool route_has_room(const struct route *route)
{
    return link_has_room(route->link) && (!route->is_ahead || board_queue_has_room(route->queue));
}

double route_slowdown(const struct route *route)
{
    return route->is_ahead ? board_queue_slowdown(route->queue) : link_board_slowdown(route->link);
}

/* The queue cuts payloads into packets of its own. */
size_t route_payload_limit(const struct route *route)
{
    return route->is_ahead ? link_board(route->link)->longest_payload
                           : link_payload_limit(route->link);
}

int64_t route_send(const struct route *route, uint8_t head, const uint8_t *payload, size_t size,
                   nanos board_time)
{
    if (route->is_ahead) {
        return board_queue_add(route->queue, head & HEAD_TYPE, payload, size, board_time);
    }
    link_queue(route->link, head, payload, size, board_time);
    return (int64_t)(size + PACKET_OVERHEAD);
}

/* Encoders reckon with the announced costs. To a slower board, all else seems that much quicker. */
static void scale_for_slowdown(struct encode_job *job, double times)
{
    struct frame_budget *budget = &job->budget;
    nanos *spans[] = {&budget->min,    &budget->target, &budget->max,    &budget->span,
                      &budget->period, &budget->hold,   &budget->buffer, &budget->decode_ahead};
    for (size_t i = 0; i < COUNT_OF(spans); i++) {
        *spans[i] = (nanos)((double)*spans[i] / times);
    }
    job->byte_time /= times;
}

void route_fit_job(const struct route *route, struct encode_job *job)
{
    job->byte_time = route_line(route).byte_time;
    job->payload_limit = route_payload_limit(route);
    scale_for_slowdown(job, route_slowdown(route));
}

bool route_has_shown_all(const struct route *route)
{
    return link_has_drawn_frames(route->link) &&
           (!route->is_ahead || board_queue_is_empty(route->queue));
}

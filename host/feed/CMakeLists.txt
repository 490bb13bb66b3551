add_library(feed STATIC
  entry_records.c folder.c item_opener.c item_queue.c list_entry.c m3u.c playlist.c spelling.c
  playlist_feed.c frames_feed.c numbers_feed.c subtitle_feed.c text_feed.c)
target_link_libraries(feed PUBLIC sound text media base)

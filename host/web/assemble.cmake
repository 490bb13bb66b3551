# Puts the site together in SITE, with whichever images are in FIRMWARE.

file(REMOVE_RECURSE ${SITE})
file(COPY ${ROOT}/host/web/site/ ${WASM} ${ROOT}/media/samples/demo.mp4 DESTINATION ${SITE}
     NO_SOURCE_PERMISSIONS PATTERN *.d.ts EXCLUDE PATTERN tsconfig.json EXCLUDE)
configure_file(${ROOT}/LICENSE ${SITE}/LICENSE.txt COPYONLY)
configure_file(${PACKAGES}/mediabunny/dist/bundles/mediabunny.min.mjs ${SITE}/mediabunny.js COPYONLY)
configure_file(${PACKAGES}/mediabunny/LICENSE ${SITE}/mediabunny-LICENSE.txt COPYONLY)

file(GLOB pictures ${ROOT}/docs/wiring-*.svg)
file(GLOB images ${FIRMWARE}/pico*.uf2 ${FIRMWARE}/uno.hex ${FIRMWARE}/OledStream.zip ${FIRMWARE}/*-ssd1331.bit)
file(COPY ${pictures} ${images} DESTINATION ${SITE}/firmware NO_SOURCE_PERMISSIONS)

# A static host may not list a folder.
foreach(image ${images})
  get_filename_component(name ${image} NAME)
  file(SIZE ${image} size)
  list(APPEND entries "\"${name}\": ${size}")
endforeach()
list(JOIN entries ", " entries)
file(WRITE ${SITE}/firmware/images.json "{${entries}}\n")

# These licences ask to go with the Pico's images.
foreach(part pico-sdk tinyusb)
  set(licence ${FIRMWARE}/../pico-sdk/usr/share/doc/${part}-source/copyright)
  if(EXISTS ${licence})
    configure_file(${licence} ${SITE}/firmware/${part}-LICENSE.txt COPYONLY)
  endif()
endforeach()

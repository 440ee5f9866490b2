idf_component_register(
    SRCS main.c events.c serial.c wireless.c
         ../core/bridge.c ../core/inbox.c ../core/packet.c ../core/peers.c
         ../../protocol/crc32.c ../../protocol/frame.c
    PRIV_INCLUDE_DIRS ../..
    PRIV_REQUIRES driver esp_event esp_netif esp_timer esp_wifi nvs_flash)

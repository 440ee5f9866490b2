#include "esp/main/wireless.h"

#include <stdatomic.h>

#include "esp/main/events.h"

#include "esp_event.h"
#include "esp_idf_version.h"
#include "esp_netif.h"
#include "esp_now.h"
#include "esp_wifi.h"
#include "nvs_flash.h"

#define HAS_RECEIVE_INFO (ESP_IDF_VERSION >= ESP_IDF_VERSION_VAL(5, 0, 1))
#define HAS_PEER_RATES   (ESP_IDF_VERSION >= ESP_IDF_VERSION_VAL(5, 1, 0))
#define HAS_SEND_INFO    (ESP_IDF_VERSION >= ESP_IDF_VERSION_VAL(5, 5, 0))

static const wifi_phy_rate_t phy_rates[RADIO_RATES] = {
    [RADIO_RATE_1M] = WIFI_PHY_RATE_1M_L,
    [RADIO_RATE_6M] = WIFI_PHY_RATE_6M,
    [RADIO_RATE_12M] = WIFI_PHY_RATE_12M,
    [RADIO_RATE_24M] = WIFI_PHY_RATE_24M,
};

static atomic_uint missed;

// The callbacks run in the Wi-Fi task. They must not wait, and their arguments do not outlive them.

static void post_received(const uint8_t *source, const uint8_t *data, int length, int8_t rssi)
{
    // From 5.4 on, a stranger's frame can be longer than ours ever are.
    if (length > 0 && length <= RADIO_MAX_AIR_FRAME && !events_crowded()) {
        struct event event = {.kind = EVENT_RECEIVED, .rssi = rssi, .length = (size_t)length};
        memcpy(event.source, source, RADIO_ADDRESS_BYTES);
        memcpy(event.data, data, event.length);
        if (events_post(&event, 0)) {
            return;
        }
    }
    atomic_fetch_add(&missed, 1);
}

#if HAS_RECEIVE_INFO
static void on_receive(const esp_now_recv_info_t *info, const uint8_t *data, int length)
{
    post_received(info->src_addr, data, length, (int8_t)info->rx_ctrl->rssi);
}
#else
#define ASSUMED_RSSI (-60) // 5.0.0 does not tell

static void on_receive(const uint8_t *source, const uint8_t *data, int length)
{
    post_received(source, data, length, ASSUMED_RSSI);
}
#endif

#if HAS_SEND_INFO
static void on_sent(const esp_now_send_info_t *destination, esp_now_send_status_t status)
#else
static void on_sent(const uint8_t *destination, esp_now_send_status_t status)
#endif
{
    (void)destination;
    const struct event done = {.kind = EVENT_SEND_DONE,
                               .succeeded = status == ESP_NOW_SEND_SUCCESS};
    events_post(&done, 0); // if it is lost, the core's deadline ends the wait
}

uint32_t wireless_take_missed(void)
{
    return atomic_exchange(&missed, 0);
}

static bool tune(void *context, const struct radio_settings *settings)
{
    (void)context;
#if !HAS_PEER_RATES
    if (esp_wifi_config_espnow_rate(WIFI_IF_STA, phy_rates[settings->rate]) != ESP_OK) {
        return false;
    }
#endif
    return esp_wifi_set_channel(settings->channel, WIFI_SECOND_CHAN_NONE) == ESP_OK &&
           esp_wifi_set_max_tx_power((int8_t)settings->power) == ESP_OK;
}

static bool add_peer(void *context, const uint8_t *address, const struct radio_settings *settings)
{
    (void)context;
    esp_now_peer_info_t peer = {.ifidx = WIFI_IF_STA}; // on the present channel, in the clear
    memcpy(peer.peer_addr, address, RADIO_ADDRESS_BYTES);
    const esp_err_t added = esp_now_add_peer(&peer);
    if (added != ESP_OK && added != ESP_ERR_ESPNOW_EXIST) {
        return false;
    }
#if HAS_PEER_RATES
    esp_now_rate_config_t rate = {
        .phymode = settings->rate == RADIO_RATE_1M ? WIFI_PHY_MODE_11B : WIFI_PHY_MODE_11G,
        .rate = phy_rates[settings->rate],
    };
    // If this fails the peer stays at 1 Mbit/s, which is better than no link.
    ESP_ERROR_CHECK_WITHOUT_ABORT(esp_now_set_peer_rate_config(address, &rate));
#else
    (void)settings;
#endif
    return true;
}

static void remove_peer(void *context, const uint8_t *address)
{
    (void)context;
    ESP_ERROR_CHECK_WITHOUT_ABORT(esp_now_del_peer(address));
}

static enum driver_result send_frame(void *context, const uint8_t *address, const uint8_t *data,
                                     size_t length)
{
    (void)context;
    switch (esp_now_send(address, data, length)) {
    case ESP_OK:
        return DRIVER_ACCEPTED;
    case ESP_ERR_ESPNOW_NO_MEM:
        return DRIVER_BUSY;
    default:
        return DRIVER_REFUSED;
    }
}

const struct radio_driver wireless_driver = {
    .tune = tune,
    .add_peer = add_peer,
    .remove_peer = remove_peer,
    .send = send_frame,
};

// Wi-Fi keeps its calibration there, and nothing of ours is lost by erasing it.
static void start_storage(void)
{
    esp_err_t result = nvs_flash_init();
    if (result == ESP_ERR_NVS_NO_FREE_PAGES || result == ESP_ERR_NVS_NEW_VERSION_FOUND) {
        ESP_ERROR_CHECK(nvs_flash_erase());
        result = nvs_flash_init();
    }
    ESP_ERROR_CHECK(result);
}

void wireless_start(uint8_t *address)
{
    const wifi_init_config_t config = WIFI_INIT_CONFIG_DEFAULT();

    // The default stops at channel 11. Only the user's own setting selects 12 or 13.
    const wifi_country_t country = {
        .cc = "01",
        .schan = 1,
        .nchan = 13,
        .max_tx_power = 20,
        .policy = WIFI_COUNTRY_POLICY_MANUAL,
    };

    start_storage();
    ESP_ERROR_CHECK(esp_netif_init());
    ESP_ERROR_CHECK(esp_event_loop_create_default());
    ESP_ERROR_CHECK(esp_wifi_init(&config));
    ESP_ERROR_CHECK(esp_wifi_set_storage(WIFI_STORAGE_RAM));
    ESP_ERROR_CHECK(esp_wifi_set_mode(WIFI_MODE_STA));
    ESP_ERROR_CHECK_WITHOUT_ABORT(esp_wifi_set_country(&country));
    ESP_ERROR_CHECK(esp_wifi_start());
    ESP_ERROR_CHECK(esp_wifi_set_ps(WIFI_PS_NONE));
    ESP_ERROR_CHECK(esp_wifi_get_mac(WIFI_IF_STA, address));
    ESP_ERROR_CHECK(esp_now_init());
    ESP_ERROR_CHECK(esp_now_register_recv_cb(on_receive));
    ESP_ERROR_CHECK(esp_now_register_send_cb(on_sent));
}

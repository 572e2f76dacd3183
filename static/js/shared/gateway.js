// What a proxy answers while the server is away.
export const GATEWAY_ERRORS = [502, 503, 504];

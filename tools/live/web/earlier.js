// The notebooks of olp 0.1 and 0.2 do not name their edition. These are the digests of their texts,
// by which a stored copy that was never edited is known.
export const EARLIER_EDITIONS = new Set([
  "88398fc1c05836ac", "6d3c28619ef00484", // 1-prices
  "3e125d8183b4bb6a", "b973b401b7888165", // 2-ola
  "4083d2d8bb9cfb50", "15fec82b4abcbaa9", // 3-concentration
  "1fe0f0855c45ba11", "b7b7765a018d5a3e", // 4-dla
  "c7187da0fe708bcc", "6203dc5e2b05d011", // 5-adwords
  "566e7e59c1914d1b", "e37bd23d2a4b6f0", // 6-project
  "cef1f5720d5c6e09", "8cb53a969017b5a9", // adwords
  "1f8d92da7effb62c", "dbd60a00f14c2091", // before-and-after
  "e78479f64d8e028", "c3c794f2002e5917", // extensions
  "3dff513d773579a7", // guarantee
  "1a30c53156e1ce66", "b03fa6d364ba8f97", // hotel
  "154c945b0829ccac", "55d6eeda63c7cc2f", // how-often
  "a2887b67bceb438c", "9646f80314a6af07", // how-tight
  "79e449447a6c8376", "e6fb42c054b8898f", // learning-as-you-go
  "6b828aa030c4182b", "9fa9c87b0a784a69", // learning-once
  "37c4f17e48650455", "53bec961fbc555bf", // lower-bound
  "56b2119f5106f650", "5588e14416280c72", // many-options
  "c79e463791fdc356", // paper-code
  "888e7cc2ba8b7a79", "1b1b79911a16a5e4", // prices
  "940881801e051556", "49b248434a76c5d8", // problem
  "102659bae7bc8c50", "a1fe1bd865e55a60", // proof-map
  "8ff79956692404f8", "8aa54f3556a62103", // regret
  "cb6fb98413e0fa79", "f447d9c072998372", // rerun
  "526540d01068e244", "cba0b682b432d370", // routing
  "f48a492dd9e5fd18", "563789f0730e7c8b", // sampling
  "40b998520dcf9f9", "afb58504d6a7d52f", // secretaries
  "115189b4b389f26f", "2ae6dd6068d45a30", // welcome
  "ee49358cb4dd67e4", "74e54889e33aba83", // wrong-algorithms
]);
